import {
  isRecord,
  modelOf,
  notUnique,
  readMember,
  SEPARATOR,
  type Model,
  type QuerySet,
  type ValidationError,
} from '../../query';

export interface Candidate {
  /** What is about to be written, by the names of the model. */
  readonly values: Record<string, unknown>;
  /** The row that it is written over. */
  readonly row?: unknown;
  /** Rows that will be gone by then. */
  readonly leaving?: readonly unknown[];
}

/**
 * What `candidate` repeats of the other rows of `table`. It asks about single fields, or about those that are unique
 * together. The database has the last word; this is so that all errors can be told at once.
 */
export async function findUniqueViolations(
  table: QuerySet<unknown>,
  candidate: Candidate,
  together: boolean,
): Promise<ValidationError[]> {
  const model = modelOf(table);
  const ignored = [...(candidate.row ? [candidate.row] : []), ...(candidate.leaving ?? [])];
  const clashes = [];
  for (const names of new Map(model.unique.map((set) => [set.join(), set])).values()) {
    if (names.length > 1 !== together || names.every((name) => written(candidate, name) === undefined)) continue;
    const values = names.map((name) => valueAfter(model, candidate, name));
    // Nulls never clash, and a value that is not known yet is left to the database.
    if (values.some((value) => value === undefined || value === null)) continue;
    const same = table.filter(Object.fromEntries(names.map((name, index) => [name, values[index]])));
    if (await (ignored.length > 0 ? same.exclude({ pk__in: ignored }) : same).exists())
      clashes.push(notUnique(model, names));
  }
  return clashes;
}

function written({ values }: Candidate, name: string): unknown {
  if (name in values) return values[name];
  return name
    .split(SEPARATOR)
    .reduce<unknown>((value, property) => (isRecord(value) ? value[property] : undefined), values);
}

function valueAfter(model: Model, candidate: Candidate, name: string): unknown {
  const [value, member] = [written(candidate, name), model.member(name)];
  if (!member || (member.kind === 'field' && member.type === 'json')) return undefined;
  return value === undefined ? readMember(candidate.row, member) : value;
}
