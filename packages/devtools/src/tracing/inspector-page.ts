import { createHash } from 'node:crypto';
import { escapeHtml, tag } from '../../../core';
import type { Trace, TraceStep } from './trace';
import { milliseconds, outcomeOf, remarksOn, shortSql } from './trace-text';

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
main > details { border-top: 1px solid #8886; padding: 0.4rem 0; }
summary { cursor: pointer; overflow-wrap: anywhere; }
time, small { color: light-dark(#555, #bbb); }
ul { list-style: none; margin: 0 0 0 0.4rem; padding-left: 1rem; border-left: 1px solid #8886; }
li > div { display: flex; gap: 0.6rem; align-items: baseline; }
li > div:hover { background: #8882; }
li data { margin-left: auto; font-variant-numeric: tabular-nums; white-space: nowrap; }
li meter { flex: 0 0 8rem; }
li details { font: 13px/1.9 ui-monospace, monospace; color: light-dark(#245, #9cd); }
pre { white-space: pre-wrap; overflow-wrap: anywhere; margin: 0 0 0.5rem 1rem; }
.failed { color: light-dark(#b00020, #ff8a80); }
`;

export const CONTENT_POLICY = `default-src 'none'; frame-ancestors 'none'; style-src 'sha256-${createHash('sha256').update(STYLE).digest('base64')}'`;

export function inspectorPage(traces: readonly Trace[], isOn: boolean): string {
  const note = !isOn
    ? 'Tracing is off. Turn it on with <code>configure(app, { trace: true })</code>.'
    : traces.length === 0
      ? 'No request has reached a view yet. Make one, and reload.'
      : 'The newest is first. Hooks in <b>bold</b> are the app’s own.';
  const requests = traces.map((trace, index) => requestHtml(trace, index === 0)).join('\n');
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Recent requests</title>
<style>${STYLE}</style>
<main><h1>Recent requests</h1><p>${note}</p>${requests}</main>`;
}

function requestHtml(trace: Trace, open: boolean): string {
  const datetime = new Date(trace.startedAt).toISOString();
  const summary = [
    tag('time', { datetime }, `${datetime.slice(11, 19)} UTC`),
    tag('b', {}, escapeHtml(`${trace.method} ${trace.url}`)),
    tag('span', { class: (trace.status ?? 500) >= 400 && 'failed' }, escapeHtml(`→ ${outcomeOf(trace)}`)),
  ];
  const steps = trace.steps.map((step) => stepHtml(step, trace.time));
  return tag('details', { open }, tag('summary', {}, summary.join(' ')) + tag('ul', {}, steps.join('')));
}

function stepHtml(step: TraceStep, total: number): string {
  const cells = [
    tag(step.overridden ? 'b' : 'span', {}, escapeHtml(step.name)),
    tag('small', {}, escapeHtml(step.className)),
    tag('span', { class: step.error && 'failed' }, escapeHtml(remarksOn(step))),
    tag('data', { value: step.time }, milliseconds(step.time)),
    tag('meter', { value: step.time, max: total, 'aria-label': 'Share of the request' }, ''),
  ];
  const queries = step.queries.map((sql) =>
    tag('li', {}, tag('details', {}, tag('summary', {}, escapeHtml(shortSql(sql))) + tag('pre', {}, escapeHtml(sql)))),
  );
  const below = [...step.steps.map((inner) => stepHtml(inner, total)), ...queries].join('');
  return tag('li', {}, tag('div', {}, cells.join(' ')) + (below && tag('ul', {}, below)));
}
