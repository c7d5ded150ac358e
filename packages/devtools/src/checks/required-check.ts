import { appScopesOf, contextOf, ownerPathsIn, type View } from '../../../core';
import { fieldOfModel } from '../../../fields';
import { assigns } from '../../../introspection';
import { SEPARATOR, type Model } from '../../../query';
import type { RowView } from '../../../rows';
import type { Audit } from '../checking/audit';

/** Checks that a new row of the view's `model` can be stored when its `fields` are `names`. */
export function checkRequired(audit: Audit<View & Partial<RowView>>, model: Model, names: readonly string[]): void {
  if (!audit.reliesOn('getPermissions')) return;
  const scopes = appScopesOf(contextOf(audit.view).settings)?.of(model) ?? [];
  const rules = [...audit.permissions, ...scopes.flatMap(({ rule, write }) => [rule, write ?? []].flat())];
  const supplied = [...ownerPathsIn(rules), ...Object.values(audit.view.parentLookups ?? {})];
  const members = supplied.map((path) => path.split(SEPARATOR)[0] ?? path);
  reportMissing(audit, audit.className, model, [...names, ...members]);
}

/** Reports each member that a new row of `model` needs, and that is not among the `names` of the form `owner`. */
export function reportMissing(audit: Audit, owner: string, model: Model, names: readonly string[]): void {
  const given = new Set(names.flatMap((name) => namesLike(name, model)));
  for (const name of model.memberNames()) {
    if (!isRequired(name, model) || namesLike(name, model).some((one) => given.has(one) || setsItself(model, one)))
      continue;
    for (const one of namesLike(name, model)) given.add(one);
    audit.report('missing-field', `${owner} has no field for "${name}", which a new row needs.`, {
      cure: 'Add it to `fields`, or set it in `formValid()`.',
      level: 'warning',
    });
  }
}

function isRequired(name: string, model: Model): boolean {
  const { member, spec } = fieldOfModel(model, name) ?? {};
  return spec?.required === true && !(member?.kind === 'field' && member.generated);
}

/** A relation and its foreign key fields are interchangeable, as are an embedded object and its parts. */
function namesLike(name: string, model: Model): string[] {
  const member = model.member(name);
  const [outermost = name] = name.split(SEPARATOR);
  return [outermost, ...(member?.kind === 'relation' ? (member.heldIn ?? []) : [])];
}

/** Whether a method of the row's class assigns `name`, as a `@BeforeInsert` method does. */
function setsItself({ rowClass }: Model, name: string): boolean {
  for (let holder: unknown = rowClass?.prototype; holder; holder = Object.getPrototypeOf(holder))
    if (Object.values(Object.getOwnPropertyDescriptors(holder)).some(({ value }) => assigns(value, name))) return true;
  return false;
}
