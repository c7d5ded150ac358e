import { synchronous } from '../../../core';
import { isSample } from '../../../introspection';
import { isRecord, isSameModel, namesOfLink, relationsOf, SEPARATOR, type Model, type Relation } from '../../../query';
import type { HiddenField } from '../../../rows';
import type { DeclaredField } from './bind';
import type { FieldPermissions } from './declared';
import type { Serializer } from './serializer';
import { WHOLE_ROW } from './whole-row-field';

/** Returns `field` as the request of `serializer` may use it. Without a request, a permission refuses. */
export function withPermissions(field: DeclaredField, serializer: Serializer): DeclaredField {
  const { canRead, canWrite = canRead } = permissionsOf(field);
  if (!canRead && !canWrite) return field;
  const { view, request = view?.request } = serializer.context;
  // OpenAPI and `check` describe every field.
  if (view && isSample(view)) return field;
  const allows = (permission: FieldPermissions['canRead'], name: string): boolean =>
    !permission || Boolean(request && synchronous(permission(request), serializer, `${field.name}.${name}`));
  return {
    ...field,
    isHidden: !allows(canRead, 'canRead'),
    isReadOnly: field.isReadOnly || !allows(canWrite, 'canWrite'),
  };
}

function permissionsOf({ declaration }: DeclaredField): FieldPermissions {
  return isRecord(declaration?.options) ? declaration.options : {};
}

/** The path in the model that `field` shows. */
export function modelPathOf({ name, declaration }: DeclaredField): string {
  const { source = name } = (declaration?.options ?? {}) as { source?: string };
  return source.replaceAll('.', SEPARATOR);
}

/** What a request may not look at, if `field` of `model` is hidden from it. A foreign key is hidden with its relation. */
export function hiddenBy(field: DeclaredField, model: Model | undefined): HiddenField[] {
  const [word = '', ...rest] = modelPathOf(field).split(SEPARATOR);
  const member = model?.member(word);
  if (member?.kind === 'relation' && rest.length > 0) {
    const inner = hiddenBy({ name: rest.join(SEPARATOR), declaration: undefined, isReadOnly: true }, member.target);
    return [{ path: field.name }, ...prefixPaths(word, inner)];
  }
  const names = model && member ? namesOfLink(model, word) : [modelPathOf(field)];
  const own = names.map((name) => ({ path: name, model, member: name }));
  return [{ path: field.name }, ...own, ...(model ? names.flatMap((name) => inversesOf(model, name)) : [])];
}

/** The relations that show the same links as the relation `name` does, from their other end. */
function inversesOf(model: Model, name: string): HiddenField[] {
  const relation = model.member(name);
  if (relation?.kind !== 'relation') return [];
  const isManyToMany = ({ many, shared }: Relation): boolean => many && shared;
  const isInverse = (other: Relation): boolean =>
    isSameModel(other.target, model) &&
    (other.backReference === name ||
      relation.backReference === other.name ||
      (isManyToMany(other) && isManyToMany(relation)));
  const inverses = relationsOf(relation.target).filter(isInverse);
  return inverses.flatMap((other) =>
    namesOfLink(relation.target, other.name).map((member) => ({ path: name, model: relation.target, member })),
  );
}

/** `fields`, as they are reached through the relation at `path`. */
export function prefixPaths(path: string, fields: readonly HiddenField[]): HiddenField[] {
  return fields.map((field) => ({ ...field, path: path === WHOLE_ROW ? field.path : path + SEPARATOR + field.path }));
}
