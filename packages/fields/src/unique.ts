import {
  identityOfRow,
  isRecord,
  memoizeWeak,
  modelOf,
  notUnique,
  readMember,
  scopesOfQuerySet,
  SEPARATOR,
  type Model,
  type QuerySet,
  type ValidationError,
} from '../../query';
import type { LookAhead } from './look-ahead';

interface Candidate {
  /** The values to write, keyed by member name. */
  readonly values: Record<string, unknown>;
  /** The row being updated. */
  readonly row?: unknown;
  /** Whether the same request deletes or changes `other`, so that a match with it is left to the database. */
  readonly leaving?: ((other: unknown) => boolean) | undefined;
  /** For a nested row: its relation to the parent. The request names all of the parent's rows, so none needs a query. */
  readonly parent?: string | undefined;
  /** For an item of a list: what reads the rows that have a value of a field, for many items at once. */
  readonly lookAheadFor?: (name: string) => LookAhead | undefined;
}

/**
 * Checks `candidate` against the other `rows` of its table: single unique fields, or with `together`, composite ones. The
 * database still enforces uniqueness. This check exists so that all errors can be reported at once.
 */
export async function findUniqueViolations(
  rows: QuerySet<unknown>,
  candidate: Candidate,
  together: boolean,
): Promise<ValidationError[]> {
  // A hidden row holds its values too.
  const table = scopesOfQuerySet(rows) ? rows.unscoped() : rows;
  const model = modelOf(table);
  const violations = [];
  for (const names of uniqueSetsIn(model, candidate.values, together)) {
    const values = names.map((name) => candidateValueOf(model, candidate, name));
    // Nulls never violate uniqueness, and a value that is not known yet is left to the database.
    if (values.some((value) => value === undefined || value === null)) continue;
    if (isPerParent(model, names, candidate) || (await isKnownToBeFree(table, names, values, candidate))) continue;
    const same = table.filter(Object.fromEntries(names.map((name, index) => [name, values[index]])));
    const others = candidate.row ? same.exclude({ pk__in: [candidate.row] }) : same;
    const { leaving } = candidate;
    if (leaving ? !(await others.slice(0, 2).toArray()).every(leaving) : await others.exists())
      violations.push(notUnique(model, names));
  }
  return violations;
}

/** The unique fields of `model`, or with `together` its composite constraints, of which `values` set a member. */
export function uniqueSetsIn(model: Model, values: Candidate['values'], together: boolean): (readonly string[])[] {
  return distinctSetsOf(model).filter(
    (names) => names.length > 1 === together && names.some((name) => written(values, name) !== undefined),
  );
}

const distinctSetsOf = memoizeWeak(({ unique }: Model) => [
  ...new Map(unique.map((set) => [set.join(), set])).values(),
]);

function isPerParent(model: Model, names: readonly string[], { parent = '' }: Candidate): boolean {
  const relation = model.member(parent);
  const columns = relation?.kind === 'relation' ? (relation.heldIn ?? []) : [];
  return names.includes(parent) || (columns.length > 0 && columns.every((column) => names.includes(column)));
}

/** Whether a look-ahead shows that no other row has the `values` of the members `names`. */
async function isKnownToBeFree(
  table: QuerySet<unknown>,
  names: readonly string[],
  values: readonly unknown[],
  { row, leaving, lookAheadFor }: Candidate,
): Promise<boolean> {
  const model = modelOf(table);
  const isHarmless = (other: unknown): boolean =>
    leaving?.(other) === true || (row !== undefined && identityOfRow(model, other) === identityOfRow(model, row));
  // The last column of a constraint usually tells rows apart best.
  for (const [index, name] of [...names.entries()].reverse()) {
    const field = model.member(name);
    if (field?.kind !== 'field') continue;
    if ((await lookAheadFor?.(name)?.rowsWith(table, name, [field], values[index]))?.every(isHarmless)) return true;
  }
  return false;
}

function written(values: Candidate['values'], name: string): unknown {
  if (name in values || !name.includes(SEPARATOR)) return values[name];
  return name
    .split(SEPARATOR)
    .reduce<unknown>((value, property) => (isRecord(value) ? value[property] : undefined), values);
}

function candidateValueOf(model: Model, candidate: Candidate, name: string): unknown {
  const [value, member] = [written(candidate.values, name), model.member(name)];
  if (!member || (member.kind === 'field' && member.type === 'json')) return undefined;
  return value === undefined ? readMember(candidate.row, member) : value;
}
