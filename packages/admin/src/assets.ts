// The stylesheet and the script of the admin. They are text in a module, so that a bundler needs no setting for them.
import { createHash } from 'node:crypto';

/** These add to the styles of `htmlPage`. */
const STYLES = String.raw`
html { scroll-padding-bottom: 5rem; }
.site { gap: 0.25rem 1rem; min-height: 3rem; padding: 0.35rem 1rem; border-bottom: 1px solid var(--line); background: var(--surface); }
.site > a { color: var(--muted); font-size: 0.8125rem; text-decoration: none; }
.site > a:hover { color: var(--text); }
.site > .brand { margin-right: auto; color: var(--text); font-size: 0.9375rem; font-weight: 600; }
.site > .skip { position: absolute; top: -4rem; z-index: 9; padding: 0.4rem 0.8rem; background: var(--surface); }
.site > .skip:focus { top: 0.4rem; }
.frame { display: flex; align-items: start; }
main { flex: 1; min-width: 0; max-width: none; margin: 0; padding-top: 1rem; }
main:focus-visible { outline: 0; }
main:only-child { max-width: 64rem; margin: 1rem auto; }
.models { position: sticky; top: 0; flex: none; width: 13rem; max-height: 100vh; padding: 1rem 0 1rem 0.5rem; overflow-y: auto; }
.models ul, .trail, .index { margin: 0; padding: 0; list-style: none; }
.models a { display: block; margin: 1px 3px; padding: 0.3rem 0.5rem; border-radius: var(--radius); color: var(--muted); text-decoration: none; }
.models a:hover { color: var(--text); background: var(--subtle); }
.models [aria-current] { background: var(--accent-soft); color: var(--text); font-weight: 500; }
.trail { gap: 0.4rem; font-size: 0.8125rem; }
.trail a { color: var(--muted); text-decoration: none; }
.trail a:hover { text-decoration: underline; }
.trail li::after { content: "/" / ""; margin-left: 0.4rem; color: var(--control); }
.title { margin: 0.15rem 0 0.875rem; }
.title h1 { margin: 0 auto 0 0; }
.button.careful { color: var(--danger); }

.index { display: grid; grid-template-columns: repeat(auto-fill, minmax(14rem, 1fr)); gap: 0.75rem; }
.index .card { flex-wrap: nowrap; min-height: 3.25rem; margin: 0; padding: 0 0.6rem 0 0; }
.index a:first-child { flex: 1; min-width: 0; padding: 0.85rem 1rem; color: inherit; font-weight: 500; text-decoration: none; }
.index a:first-child:hover { color: var(--accent); }

.menu { position: relative; }
.menu summary { list-style: none; }
.menu summary::after { content: " ▾" / ""; color: var(--muted); }
.menu div { position: absolute; z-index: 5; min-width: 100%; margin-top: 2px; padding: 0.25rem; border: 1px solid var(--line); border-radius: var(--radius); background: var(--surface); box-shadow: 0 8px 24px #0003; }
.menu a { display: block; padding: 0.3rem 0.55rem; border-radius: 4px; color: inherit; text-decoration: none; }
.menu a:hover { background: var(--accent-soft); }
.filters { gap: 0.5rem 0.75rem; margin-bottom: 0.75rem; padding: 0.6rem 0.75rem 0.75rem; }
.filters > .field { flex: 0 1 9.5rem; min-width: 0; }
.filters .search { flex: 1 1 12rem; max-width: 26rem; }
.filters .field > label:first-child { margin-bottom: 0.1rem; color: var(--muted); font-size: 0.8125rem; font-weight: 400; }
.filters .field > :is(input:not([type=checkbox]), select) { width: 100%; }
.dates, .actions { margin-bottom: 0.75rem; }
.actions label { margin-left: 0.5rem; color: var(--muted); }
.footer { gap: 0.5rem 1rem; }
.footer > button { margin-left: auto; }
.empty { padding: 2.5rem; text-align: center; }
.choice { width: 1%; padding-right: 0; }
.choice input { margin: 0; }
tbody td { white-space: nowrap; }
tbody td a:not(:hover) { color: inherit; }
tbody th { font-weight: 500; }
tbody th:not(.number) { min-width: 12rem; }
tbody a { text-decoration: none; }
tbody a:hover { text-decoration: underline; }
tbody tr:has([name=_selected]:checked) { background: var(--accent-soft); }
td:has(> input:not([type=checkbox], [type=hidden]), > select, > .autocomplete) { padding-block: 0.2rem; }
td > :is(input:not([type=checkbox]), select), td .autocomplete input { min-width: 7rem; min-height: 1.75rem; padding-block: 0.15rem; }
td > [type=number] { width: 7rem; text-align: end; }
table .errors { display: block; white-space: normal; }
.table:has([aria-expanded=true]) { padding-bottom: 16rem; }

.edit, .confirm, .import, main > .card:has(dl), main:has(.edit, dl) > :is(.title, .message) { max-width: 60rem; }
.edit > .card { padding-bottom: 0.25rem; }
.edit > .card > h2 { margin-bottom: 0.75rem; }
details.card > summary { margin-top: -0.25rem; }
details.card[open] > summary, .edit details.card > summary { margin-bottom: 0.75rem; cursor: pointer; }
summary h2 { display: inline; }
.card > p.muted { margin: -0.4rem 0 0.75rem; }
dl.field { display: block; }
dl.field dt { margin-bottom: 0.1rem; color: inherit; font-weight: 500; }
.required > .field > :is(label:first-child, legend)::after { content: " *" / ""; color: var(--muted); }
.inline .formset { margin: 0 0 0.75rem; }
.inline .formset > legend { font-size: 1rem; }
.inline > button { margin-bottom: 0.75rem; }
.buttons { position: sticky; bottom: 0; padding: 0.75rem 0; background: var(--page); }
.buttons .careful { margin-left: auto; }
.confirm > :first-child { margin-top: 0; }
.confirm ul { padding-left: 1.25rem; }

@media (min-width: 56rem) {
  .edit > .card > div > .field:not(fieldset), .edit > .card > dl.field { display: grid; grid-template-columns: 11rem minmax(0, 1fr); gap: 0 1rem; align-items: baseline; margin-bottom: 0.75rem; }
  .edit > .card > div > .field:not(fieldset) > * { grid-column: 2; }
  .edit > .card > div > .field:not(fieldset) > label { grid-area: 1 / 1; font-weight: 500; }
  .edit > .card > div > .field > [type=checkbox] { grid-row: 1; align-self: center; }
}
@media (max-width: 56rem) {
  .models { display: none; }
  .filters > .field { flex-grow: 1; flex-basis: 8rem; }
  .filters .search { flex-basis: 100%; max-width: none; }
  .buttons { position: static; }
}
`;

/** Every page works without this. */
const SCRIPT = String.raw`
const all = document.querySelector('[data-select-all]');
if (all) {
  const boxes = [...document.querySelectorAll('[name=_selected]')];
  const everyPage = document.querySelector('[name=_all]');
  const show = () => {
    all.checked = boxes.every((box) => box.checked);
    all.indeterminate = !all.checked && boxes.some((box) => box.checked);
    if (everyPage && !all.checked) everyPage.checked = false;
  };
  const select = ({ target }) => {
    for (const box of boxes) box.checked = target.checked;
    show();
  };
  all.hidden = false;
  for (const control of [all, everyPage]) control?.addEventListener('change', select);
  for (const box of boxes) box.addEventListener('change', show);
}

for (const button of document.querySelectorAll('[data-add-row]')) {
  const { addRow: prefix } = button.dataset;
  const formset = document.getElementById('id_' + prefix);
  button.hidden = false;
  button.addEventListener('click', () => {
    const indexes = [...formset.querySelectorAll('.formset-row')].map(({ id }) => Number(id.split('-').at(-1)));
    const template = button.previousElementSibling.innerHTML;
    formset.insertAdjacentHTML('beforeend', template.replaceAll(prefix + '-__prefix__', prefix + '-' + (Math.max(-1, ...indexes) + 1)));
    // An autocomplete replaces its select first.
    setTimeout(() => formset.lastElementChild.querySelector(':is(input, select, textarea):not([type=hidden], [hidden])')?.focus());
  });
}

// A browser cannot show what is wrong with an input that is out of sight.
addEventListener('invalid', ({ target }) => target.closest('details')?.setAttribute('open', ''), true);

// Asks before unsaved changes are lost, and sends a form only once for a double click.
const DOUBLE_CLICK = 2000;
let [edited, sentAt] = [undefined, -Infinity];
addEventListener('change', ({ target }) => target.closest('.choice') || (edited ??= target.closest('.edit, .edit-list')));
addEventListener('beforeunload', (event) => edited && event.preventDefault());
addEventListener('submit', (event) => {
  if (event.target.method !== 'post') return;
  if (event.timeStamp - sentAt < DOUBLE_CLICK) event.preventDefault();
  sentAt = event.timeStamp;
  if (event.target === edited) edited = undefined;
});

for (const menu of document.querySelectorAll('.menu')) {
  addEventListener('click', ({ target }) => target.closest('summary')?.parentElement === menu || (menu.open = false));
  menu.addEventListener('keydown', ({ key }) => key === 'Escape' && ((menu.open = false), menu.firstElementChild.focus()));
}
`;

function asset(
  file: string,
  type: string,
  content: string,
): Readonly<Record<'file' | 'type' | 'content' | 'digest', string>> {
  return { file, type, content, digest: createHash('sha256').update(content).digest('hex').slice(0, 12) };
}

export const ASSETS = {
  styles: asset('admin.css', 'text/css', STYLES),
  script: asset('admin.js', 'text/javascript', SCRIPT),
};
