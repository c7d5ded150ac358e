/** The styles that all built-in pages share. They are inline, so that a page needs no route for them. */
export const PAGE_STYLES = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --surface: #fff; --subtle: #f1f3f6; --line: #dde1e7; --control: #868f9c;
  --text: #1b2029; --muted: #586171; --accent: #2751c5; --on-accent: #fff; --accent-soft: #e9eefc;
  --danger: #b3261e; --danger-soft: #fdeeed; --success: #17683a; --success-soft: #e7f5ec;
  --radius: 6px;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #111419; --surface: #191d24; --subtle: #20252e; --line: #2e3541; --control: #6b7585;
    --text: #e5e8ed; --muted: #a0a9b8; --accent: #93b0ff; --on-accent: #0f1729; --accent-soft: #212c48;
    --danger: #ff9d96; --danger-soft: #38201f; --success: #7fd6a0; --success-soft: #182f22;
  }
}
*, *::before, *::after { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; background: var(--page); color: var(--text); font: 0.875rem/1.5 system-ui, sans-serif; overflow-wrap: break-word; }
main { max-width: 72rem; margin: 0 auto; padding: 1.5rem clamp(0.75rem, 3vw, 2rem) 3rem; }
h1 { margin: 0 0 1rem; font-size: 1.375rem; font-weight: 600; line-height: 1.25; overflow-wrap: anywhere; }
h2 { margin: 0 0 0.5rem; font-size: 1rem; font-weight: 600; }
a { color: var(--accent); text-underline-offset: 2px; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
code, pre { font: 0.8125rem/1.55 ui-monospace, monospace; }
small, .muted { color: var(--muted); font-size: 0.8125rem; }
.visually-hidden { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap; }
.card { margin-bottom: 1rem; padding: 1rem 1.25rem; border: 1px solid var(--line); border-radius: 8px; background: var(--surface); }
.row { display: flex; flex-wrap: wrap; align-items: center; gap: 0.5rem; }

button, .button, ::file-selector-button {
  display: inline-block; min-height: 2rem; padding: 0.28rem 0.8rem; border: 1px solid var(--line); border-radius: var(--radius);
  background: var(--surface); color: var(--text); font: inherit; font-weight: 500; text-decoration: none; white-space: nowrap; cursor: pointer;
}
button:hover, .button:hover { background: var(--subtle); }
:is(button, .button):is(.primary, .danger) { border-color: transparent; background: var(--accent); color: var(--on-accent); }
:is(button, .button).danger { background: var(--danger); }
:is(.primary, .danger):hover { filter: brightness(1.1); }
input:where(:not([type=checkbox], [type=radio], [type=file])), select, textarea {
  max-width: 100%; min-height: 2rem; padding: 0.28rem 0.5rem; border: 1px solid var(--control); border-radius: var(--radius);
  background: var(--surface); color: inherit; font: inherit;
}
input { max-width: 100%; accent-color: var(--accent); }
input:is([type=checkbox], [type=radio]) { width: 1rem; height: 1rem; margin: 0 0.4rem 0 0; vertical-align: -0.2em; }
:is(input, select, textarea):disabled { border-color: var(--line); background: var(--subtle); }
::placeholder { color: var(--muted); }
[aria-invalid=true] { border-color: var(--danger); }

fieldset { min-width: 0; margin: 0; padding: 0; border: 0; }
legend { padding: 0; font-weight: 600; }
.field { margin-bottom: 0.875rem; }
.field > label:first-child, .field > legend { display: block; margin-bottom: 0.2rem; font-weight: 500; }
.field > :is(input:not([type=checkbox]), select, .autocomplete) { width: min(100%, 28rem); }
.field > input:is([type=number], [type=date], [type=time], [type=datetime-local]) { width: min(100%, 14rem); }
.field > textarea { display: block; width: min(100%, 44rem); }
.field > small, fieldset.field label { display: block; margin-top: 0.2rem; }
.filters { display: flex; flex-wrap: wrap; align-items: end; gap: 0.75rem; }
.filters .field { margin: 0; }
.filters .error-summary { flex-basis: 100%; margin: 0; }
.errors { color: var(--danger); }
.formset { margin: 1.25rem 0; }
.formset-row { display: flex; flex-wrap: wrap; gap: 0 1rem; margin-top: 0.5rem; border-bottom: 1px solid var(--line); }
.formset-row > legend { color: var(--muted); font-size: 0.8125rem; font-weight: 400; }
.formset-row > .errors { flex-basis: 100%; }
.formset-row > .field { flex: 1 1 11rem; }
.formset-row > .field:has(> [type=checkbox]) { flex: none; margin-top: 1.8rem; }
.message, .error-summary { margin: 0 0 1rem; padding: 0.55rem 0.9rem; border-radius: var(--radius); background: var(--accent-soft); }
.message.success { background: var(--success-soft); color: var(--success); }
.message.error, .error-summary { background: var(--danger-soft); color: var(--danger); }
.error-summary ul { margin: 0; padding-left: 1.1rem; }
.error-summary a { color: inherit; }

.autocomplete { position: relative; display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.35rem; }
.autocomplete [role=listbox] {
  position: absolute; top: 100%; z-index: 5; min-width: 100%; max-height: 16rem; margin: 2px 0 0; padding: 0.25rem; overflow-y: auto; list-style: none;
  border: 1px solid var(--line); border-radius: var(--radius); background: var(--surface); box-shadow: 0 8px 24px #0003;
}
.autocomplete [role=option] { padding: 0.3rem 0.5rem; border-radius: 4px; cursor: pointer; }
.autocomplete [role=option]:is(:hover, [aria-selected=true]) { background: var(--accent-soft); }
.autocomplete [aria-disabled=true] { color: var(--muted); pointer-events: none; }
.autocomplete .choices { display: flex; flex-wrap: wrap; gap: 0.3rem; }
.autocomplete .choices:empty { display: none; }
.autocomplete .choices label { margin: 0; padding: 0.15rem 0.55rem 0.15rem 0.4rem; border-radius: var(--radius); background: var(--subtle); }

.table { position: relative; margin-bottom: 0.75rem; overflow-x: auto; border: 1px solid var(--line); border-radius: 8px; background: var(--surface); }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 0.45rem 0.75rem; text-align: start; font-weight: 400; }
thead th { color: var(--muted); font-size: 0.8125rem; font-weight: 500; white-space: nowrap; }
thead a { color: inherit; text-decoration: none; }
thead a:hover, [aria-sort] { color: var(--text); }
[aria-sort=ascending] a::after { content: " ↑" / ""; }
[aria-sort=descending] a::after { content: " ↓" / ""; }
tbody tr { border-top: 1px solid var(--line); }
tbody tr:hover { background: var(--subtle); }
.number { text-align: end; font-variant-numeric: tabular-nums; }
.number, time { white-space: nowrap; }
dl { display: grid; grid-template-columns: fit-content(14rem) minmax(0, 1fr); gap: 0.5rem 2rem; margin: 0; }
dt { color: var(--muted); }
dd { margin: 0; white-space: pre-line; }
.pages { gap: 0.15rem; }
.pages > * { min-width: 1.9rem; padding: 0.25rem 0.5rem; border-radius: var(--radius); text-align: center; text-decoration: none; }
.pages a:hover, .pages [aria-current] { background: var(--accent-soft); }
.pages [aria-current] { font-weight: 600; }

.import-form label { display: block; margin: 0.5rem 0 0.2rem; }
.import-report table { margin-bottom: 1rem; }
.import-report caption { padding: 0.5rem 0.75rem; font-weight: 600; text-align: start; }
.import-report td { vertical-align: top; }
.import-report td:nth-child(n + 3) { overflow-wrap: anywhere; }
.import-report td > span { display: inline-block; width: 100%; white-space: pre-wrap; }
.import-report b { color: var(--muted); font-weight: 400; }
@media (max-width: 40rem) {
  .import-report tr { display: flex; flex-wrap: wrap; gap: 0 0.75rem; padding: 0.4rem 0; }
  .import-report :is(th, td, caption) { padding: 0; }
  .import-report tr > :last-child { flex-basis: 100%; }
}
@media (pointer: coarse) {
  input, select, textarea { font-size: 1rem; }
  button, .button { min-height: 2.5rem; padding-block: 0.5rem; }
}
`;
