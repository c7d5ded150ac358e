// The script of the page. It is a file, since a Content-Security-Policy may forbid inline scripts.
import { digestOf, isRead, Reply, type View } from '../../../core';

const PARAMETER = 'browsable-api-script';

/** It sends what a plain form cannot. Its texts come from the page, so it is the same in every language. */
const SCRIPT = String.raw`'use strict';
(() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const controlsOf = (field) => all('input, select, textarea', field);
  const parseOrText = (text) => {
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  };

  function itemsOf(field) {
    const { kind } = field.dataset;
    return controlsOf(field).flatMap((control) => {
      if (control.files) return [...control.files];
      if (control.options) return [...control.selectedOptions].flatMap(({ dataset }) => (dataset.json ? [JSON.parse(dataset.json)] : []));
      const text = control.value;
      if (text === '') return [];
      // A long number stays text, so that none of its digits is lost.
      return [kind === 'json' || (kind === 'number' && /^-?[\d.]{1,15}$/.test(text)) ? parseOrText(text) : text];
    });
  }

  // A control may change the value that it is given, such as its line ends, so it is compared with itself.
  const stateOf = (field) => JSON.stringify(itemsOf(field));
  const initial = new Map(all('[data-if-unchanged] [data-name]').map((field) => [field, stateOf(field)]));
  const isTouched = (field) => stateOf(field) !== (initial.get(field) ?? '[]');

  function entriesOf(field) {
    const { name, many, blank, untouched } = field.dataset;
    if (!isTouched(field)) return untouched === undefined ? [] : [[name, JSON.parse(untouched), field]];
    const items = itemsOf(field);
    return [[name, many === undefined ? (items[0] ?? JSON.parse(blank)) : items, field]];
  }

  function formDataOf(entries, isMultipart) {
    const body = isMultipart ? new FormData() : new URLSearchParams();
    for (const [name, value, { dataset }] of entries) {
      const items = dataset.many !== undefined && Array.isArray(value) ? value : [value];
      for (const item of items.length > 0 ? items : [null]) {
        const isPlain = item instanceof File || (typeof item === 'string' && dataset.kind !== 'json');
        body.append(name, item === null ? '' : isPlain ? item : JSON.stringify(item));
      }
    }
    return body;
  }

  function bodyOf(form) {
    const raw = form.querySelector('[data-raw]');
    if (raw) return raw.value;
    const fields = all('[data-name]', form);
    if (fields.length === 0) return undefined;
    const entries = fields.flatMap(entriesOf);
    const hasFile = entries.some(([, value]) => [value].flat().some((item) => item instanceof File));
    if (hasFile || !form.hasAttribute('data-json')) return formDataOf(entries, form.getAttribute('enctype') === 'multipart/form-data');
    const [data, envelope] = [Object.fromEntries(entries), form.getAttribute('data-envelope')];
    return JSON.stringify(envelope === null ? data : { [envelope]: data });
  }

  function isUntouched(form) {
    const raw = form.querySelector('[data-raw]');
    return raw ? raw.value === raw.defaultValue : !all('[data-name]', form).some(isTouched);
  }

  function showErrors(form, errors) {
    for (const field of all('[data-name]', form)) {
      const message = errors.get(field.dataset.name);
      field.querySelector('.errors').textContent = message ?? '';
      for (const control of controlsOf(field)) control.setAttribute('aria-invalid', String(message !== undefined));
    }
  }

  // Returns the text for the form's status line.
  async function send(form) {
    const body = bodyOf(form);
    const headers = { Accept: 'text/html, */*;q=0.8', ...(typeof body === 'string' && { 'Content-Type': 'application/json' }) };
    const method = form.getAttribute('data-method');
    // After a 302, a browser repeats any method but POST at the new URL, where a DELETE would delete something else.
    const response = await fetch(form.getAttribute('action'), { method, headers, body, redirect: method === 'POST' ? 'follow' : 'manual' });
    if (response.type === 'opaqueredirect') return form.getAttribute('data-if-redirected');
    if (response.redirected) {
      location.assign(response.url);
      return '';
    }
    const [text, type] = [await response.text(), response.headers.get('Content-Type') ?? ''];
    const page = new DOMParser().parseFromString(type.startsWith('text/html') ? text : '', 'text/html');
    const result = page.querySelector('main #response[data-errors]');
    if (!result) return [response.status, response.statusText, /json|plain/.test(type) ? text.slice(0, 2000) : ''].join(' ');

    // After a success the forms are out of date. After a failure they keep what the user has entered.
    if (response.ok) document.querySelector('main').replaceWith(page.querySelector('main'));
    else document.getElementById('response').replaceWith(result);
    showErrors(form, new Map(JSON.parse(result.dataset.errors)));
    (form.querySelector('[aria-invalid=true]') ?? result).focus();
    return result.querySelector('.status').textContent;
  }

  document.addEventListener('submit', async (event) => {
    const form = event.target;
    if (!form.hasAttribute('data-method')) return;
    event.preventDefault();
    if (form.hasAttribute('aria-busy')) return;
    const status = form.querySelector('[role=status]');
    if (form.hasAttribute('data-if-unchanged') && isUntouched(form)) {
      status.textContent = form.getAttribute('data-if-unchanged');
      return;
    }
    status.textContent = '';
    form.setAttribute('aria-busy', 'true');
    status.textContent = await send(form).catch(() => form.getAttribute('data-if-failed'));
    form.removeAttribute('aria-busy');
  });

  // A list of text inputs always ends with an empty one.
  document.addEventListener('input', ({ target }) => {
    if (!target.matches('[data-many] > input:last-of-type:not([type=file])') || target.value === '') return;
    target.after(Object.assign(target.cloneNode(), { value: '' }));
  });

  // Empty filters are ignored, and would only lengthen the URL.
  document.querySelector('[data-filters]')?.addEventListener('formdata', ({ formData }) => {
    for (const [name, value] of [...formData]) if (value === '') formData.delete(name);
  });

  for (const element of all('[data-needs-script]')) element.hidden = false;
  for (const element of all('[data-without-script]')) element.hidden = true;
})();
`;

let version: string | undefined;

/** The view at `path` serves the script itself, so that an app needs no route for it. */
export function scriptUrl(path: string): string {
  return `${path}?${PARAMETER}=${(version ??= digestOf([SCRIPT]).slice(0, 10))}`;
}

/** The script, if the request asks for it. */
export function scriptReply(view: View): Reply | undefined {
  if (!isRead(view.request) || view.query[PARAMETER] === undefined) return undefined;
  const headers = { 'Content-Type': 'text/javascript', 'Cache-Control': 'private, max-age=86400' };
  return new Reply(SCRIPT, { headers });
}
