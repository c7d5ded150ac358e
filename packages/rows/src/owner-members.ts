import { authorizationOf, ownerPathsIn, type View } from '../../core';
import {
  internals,
  isRecord,
  namesOfLink,
  resolveQuery,
  SEPARATOR,
  sourceOf,
  type Condition,
  type QuerySet,
} from '../../query';

/**
 * The members of a row that say whose it is, as far as `scoped` shows: the paths of `ownedBy`, the relations that
 * the scope follows, and the fields that it compares with a subquery or with a property of the user.
 */
export function ownerMembersOf(view: View, scoped: QuerySet<unknown>): string[] {
  const source = sourceOf(scoped);
  const user: unknown = view.user;
  const ofUser = (isRecord(user) ? Object.values(user).flat() : [user])
    .filter((value) => /^(string|number|bigint)$/.test(typeof value))
    .map(String);
  const membersIn = (condition: Condition): string[] => {
    if (condition.kind === 'and' || condition.kind === 'or') return condition.parts.flatMap(membersIn);
    if (condition.kind === 'some') return [condition.relation.name];
    if (condition.kind === 'subquery') return condition.fields.map(({ name }) => name);
    const values =
      condition.kind === 'in'
        ? condition.values
        : condition.kind === 'compare' && condition.comparison === '='
          ? [condition.value]
          : [];
    return 'field' in condition && values.some((value) => ofUser.includes(String(value))) ? [condition.field.name] : [];
  };
  const names = [
    ...ownerPathsIn(authorizationOf(view).permissions).map((path) => path.split(SEPARATOR)[0] ?? ''),
    ...membersIn(resolveQuery(source, internals.stateOf(scoped)).where),
  ];
  return names.flatMap((name) => namesOfLink(source.model, name));
}
