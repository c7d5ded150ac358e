import { and, EVERYTHING, not, NOTHING, or, some, type Condition } from './condition';
import { FieldReference, Subquery, testReference, testSubquery } from './expressions';
import { testKey } from './keys';
import type { Model, Relation } from './model';
import { isOperatorName, nullWanted, OPERATOR_NAMES, operatorNamed, testField } from './operators';
import { resolvePath, type Path } from './path';
import { Q, type Lookups } from './q';

/** One lookup: a condition on the row at the end of `relations`. */
interface Lookup {
  readonly relations: readonly Relation[];
  readonly condition: Condition;
  /** Whether the lookup also matches if that row is missing. A missing row counts as all nulls. */
  readonly wantsNull: boolean;
}

/** Converts the app's lookups to a `Condition` tree. Throws on names that `model` does not have. */
export function resolveCondition(model: Model, written: Q | Lookups): Condition {
  if (!(written instanceof Q))
    return groupByRelation(Object.keys(written).map((key) => resolveLookup(model, key, written[key])));
  const parts = written.parts.map((part) => resolveCondition(model, part));
  if (written.connector === 'or') return or(parts);
  return written.connector === 'and' ? and(parts) : not(and(parts));
}

/** Lookups in one object that cross the same relation must all match the same related row. */
function groupByRelation(lookups: readonly Lookup[]): Condition {
  if (lookups.every(({ relations }) => relations.length === 0)) return and(lookups.map(({ condition }) => condition));
  const own: Condition[] = [];
  const related = new Map<Relation, Lookup[]>();
  for (const lookup of lookups) {
    const [relation, ...relations] = lookup.relations;
    if (relation) related.set(relation, [...(related.get(relation) ?? []), { ...lookup, relations }]);
    else own.push(lookup.condition);
  }
  return and([...own, ...[...related].map(([relation, inner]) => acrossRelation(relation, inner))]);
}

function acrossRelation(relation: Relation, lookups: readonly Lookup[]): Condition {
  const found = some(relation, groupByRelation(lookups));
  return lookups.every((lookup) => lookup.wantsNull) ? or([found, not(some(relation, EVERYTHING))]) : found;
}

function resolveLookup(model: Model, key: string, value: unknown): Lookup {
  const where = `The lookup "${key}"`;
  const path = resolvePath(model, key, 'A lookup', OPERATOR_NAMES);
  if (value instanceof FieldReference)
    return { relations: [], condition: testReference(model, path, value as FieldReference, where), wantsNull: false };
  const last = path.rest.at(-1);
  const operator = isOperatorName(last) ? last : undefined;

  if (value === null && (!operator || operator === 'exact' || operator === 'iexact')) {
    const subject = operator ? path.rest.slice(0, -1) : path.rest;
    return resolveTest({ ...path, rest: [...subject, 'isnull'] }, true, true, where);
  }
  return resolveTest(path, value, operator === 'isnull' && nullWanted(value, where), where);
}

function resolveTest(path: Path, value: unknown, wantsNull: boolean, where: string): Lookup {
  return { relations: path.relations, condition: conditionAt(path, value, wantsNull, where), wantsNull };
}

function conditionAt(path: Path, value: unknown, wantsNull: boolean, where: string): Condition {
  const { model, field, rest } = path;
  if (field?.blank) return wantsNull ? EVERYTHING : NOTHING;
  if (value instanceof Subquery) return testSubquery(path, value, where);
  if (field) return testField(field, rest, value, where);
  const operator = operatorNamed(rest, where);
  // A row that exists always has a key.
  if (operator === 'isnull') return wantsNull ? NOTHING : EVERYTHING;
  return testKey(model, operator, value, where);
}
