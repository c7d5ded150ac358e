/** Turns each autocomplete into a combobox. The select or the checkboxes that work without it still hold the value. */
export const AUTOCOMPLETE_SCRIPT = String.raw`
const DELAY = 150;

function enhance(root) {
  const input = root.querySelector('input[type=search]');
  if (!input?.name || input.disabled) return;
  const { name, url, none, more, failed } = root.dataset;
  const [select, choices] = [root.querySelector('select'), root.querySelector('.choices')];
  const list = Object.assign(document.createElement('ul'), { id: 'matches-' + name, role: 'listbox', hidden: true, tabIndex: -1 });
  let [timer, request, active] = [];

  input.removeAttribute('name');
  input.placeholder = root.dataset.placeholder;
  Object.assign(input, { role: 'combobox', ariaAutoComplete: 'list', ariaExpanded: 'false' });
  input.setAttribute('aria-controls', list.id);
  list.ariaLabel = input.ariaLabel;
  input.removeAttribute('aria-label');
  root.append(list);
  if (select) {
    [input.id, select.hidden] = [select.id, true];
    select.removeAttribute('id');
  } else for (const box of choices.querySelectorAll('input:not(:checked)')) box.parentElement.remove();

  const chosenText = () => (select?.value ? select.selectedOptions[0].text : '');
  const options = () => [...list.querySelectorAll('[data-value]')];

  function activate(option) {
    active?.removeAttribute('aria-selected');
    active = option;
    if (!option) return input.removeAttribute('aria-activedescendant');
    option.ariaSelected = 'true';
    input.setAttribute('aria-activedescendant', option.id);
    option.scrollIntoView({ block: 'nearest' });
  }

  function close() {
    clearTimeout(timer);
    request?.abort();
    [list.hidden, input.ariaExpanded, input.value] = [true, 'false', chosenText()];
    activate();
  }

  function choose(value, label) {
    if (select) {
      if (![...select.options].some((option) => option.value === value)) select.add(new Option(label, value));
      select.value = value;
    } else {
      let box = [...choices.querySelectorAll('input')].find((other) => other.value === value);
      if (!box) {
        box = Object.assign(document.createElement('input'), { type: 'checkbox', name, value });
        choices.appendChild(document.createElement('label')).append(box, label);
      }
      box.checked = true;
    }
    (select ?? choices).dispatchEvent(new Event('change', { bubbles: true }));
  }

  function show(matches, note, isTyped) {
    const item = (text) => Object.assign(document.createElement('li'), { role: 'option', textContent: text });
    list.replaceChildren(...matches.map(({ value, label }, index) => {
      const option = Object.assign(item(label), { id: list.id + '-' + index });
      option.dataset.value = value;
      return option;
    }));
    if (note) list.append(Object.assign(item(note), { ariaDisabled: 'true' }));
    [list.hidden, input.ariaExpanded] = [false, 'true'];
    activate(isTyped ? options()[0] : undefined);
  }

  async function search(term) {
    request?.abort();
    const { signal } = (request = new AbortController());
    const address = new URL(url, location);
    address.searchParams.set('_autocomplete', name);
    address.searchParams.set('_term', term);
    try {
      const found = await (await fetch(address, { signal, headers: { Accept: 'application/json' } })).json();
      show(found.options, found.hasMore ? more : found.options.length === 0 && none, term !== '');
    } catch {
      if (!signal.aborted) show([], failed);
    }
  }

  input.addEventListener('input', () => {
    clearTimeout(timer);
    activate();
    if (select && input.value === '') choose('', '');
    timer = setTimeout(search, DELAY, input.value);
  });
  input.addEventListener('click', () => list.hidden && (input.select(), search('')));
  input.addEventListener('blur', close);
  input.addEventListener('keydown', (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const isBusy = !list.hidden || input.value !== chosenText();
    if (event.isComposing || !(step || (isBusy && /^(Enter|Escape)$/.test(event.key)))) return;
    event.preventDefault();
    const all = options();
    if (step && list.hidden) search('');
    else if (step) activate(all.at(active ? (all.indexOf(active) + step) % all.length : Math.min(step, 0)));
    else if (event.key === 'Escape' || (!active && input.value === '')) close();
    else active?.click();
  });
  // The input must keep the focus, or the list would close before the click.
  list.addEventListener('mousedown', (event) => event.preventDefault());
  list.addEventListener('click', ({ target }) => {
    if (!('value' in target.dataset)) return;
    choose(target.dataset.value, target.textContent);
    close();
  });
  input.value = chosenText();
}

const enhanceAll = () => document.querySelectorAll('.autocomplete[data-url]').forEach(enhance);
enhanceAll();
new MutationObserver(enhanceAll).observe(document.body, { childList: true, subtree: true });
`;
