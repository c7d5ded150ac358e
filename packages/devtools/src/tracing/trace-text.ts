import { inColumns, treeRows } from '../text-layout';
import type { Trace, TraceStep } from './trace';

const MAX_SQL_LENGTH = 72;

/** Proxies reject a response whose headers exceed 4 kB. */
const MAX_TIMINGS = 24;

/** A trace as a tree. A star marks the app's own hooks. */
export function traceText(trace: Trace): string {
  const rows = treeRows<TraceStep | string>(
    trace.steps,
    (node) => (typeof node === 'string' ? [shortSql(node)] : cellsOf(node)),
    (node) => (typeof node === 'string' ? [] : [...node.steps, ...node.queries]),
  );
  return [`${trace.method} ${trace.url} → ${outcomeOf(trace)}`, ...inColumns(rows)].join('\n');
}

export function outcomeOf({ status, view, time, queryCount, refusedBy }: Trace): string {
  const parts = [view, milliseconds(time), queriesText(queryCount), refusedBy && `refused by ${refusedBy}`];
  return `${String(status ?? 'no reply')} (${parts.filter(Boolean).join(', ')})`;
}

/** Returns the details to show for a step, other than its time. */
export function remarksOn({ calls, queryCount, error, refusedBy }: TraceStep): string {
  const remarks = [
    calls > 1 && `${String(calls)} calls`,
    queryCount > 0 && queriesText(queryCount),
    error && `threw ${error}`,
    refusedBy && `refused by ${refusedBy}`,
  ];
  return remarks.filter(Boolean).join(', ');
}

/** The total, the number of queries, and the slowest steps in their order. */
export function serverTiming(trace: Trace, timeOf: (step: TraceStep) => number): string {
  const flat = (steps: readonly TraceStep[]): TraceStep[] => steps.flatMap((step) => [step, ...flat(step.steps)]);
  const steps = flat(trace.steps);
  const slowest = steps.toSorted((a, b) => timeOf(b) - timeOf(a)).slice(0, MAX_TIMINGS);
  const plain = (text: string): string => text.replace(/[^\w$.-]/g, '').slice(0, 60);
  const timings = steps
    .filter((step) => slowest.includes(step))
    .map(
      (step) =>
        `${plain(step.name) || 'hook'};dur=${timeOf(step).toFixed(2)};desc="${plain(`${step.className}.${step.name}`)}"`,
    );
  return [`total;dur=${trace.time.toFixed(2)}`, `db;desc="${queriesText(trace.queryCount)}"`, ...timings].join(', ');
}

/** The start of a query, without its list of columns. */
export function shortSql(sql: string): string {
  const short = sql.replace(/\s+/g, ' ').replace(/^SELECT (?!COUNT).*? FROM /i, 'SELECT … FROM ');
  return short.length > MAX_SQL_LENGTH ? `${short.slice(0, MAX_SQL_LENGTH)}…` : short;
}

export function milliseconds(time: number): string {
  return `${time.toFixed(1)} ms`;
}

function cellsOf(step: TraceStep): string[] {
  return [
    step.name + (step.overridden ? ' *' : ''),
    step.className,
    milliseconds(step.time).padStart(8),
    remarksOn(step),
  ];
}

function queriesText(count: number): string {
  return `${String(count)} ${count === 1 ? 'query' : 'queries'}`;
}
