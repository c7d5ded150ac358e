import { ImproperlyConfigured } from '../errors';
import { NO_INCLUDES, type Includes } from '../includes';
import { memoizeWeak } from '../memo';
import { labelOf, relationsOf, type Model, type Relation } from '../model';
import { foreignKeysOf } from './foreign-keys';
import type { Visibility } from './scopes';

type IsScoped = Visibility['isScoped'];

/**
 * The scoped models that the rows of `model` show, through `includes`, eager relations and foreign key columns. Throws
 * if the ORM can load one of them by itself, where no scope applies.
 */
export function scopedModelsRead(model: Model, includes: Includes, isScoped: IsScoped): readonly Model[] {
  return known(isScoped)(model)(includes);
}

const known = memoizeWeak((isScoped: IsScoped) =>
  memoizeWeak((model: Model) =>
    memoizeWeak((includes: Includes) => [...new Set(modelsBelow(model, includes, isScoped, []))]),
  ),
);

function modelsBelow(model: Model, includes: Includes, isScoped: IsScoped, path: readonly Relation[]): Model[] {
  const along = ({ viaLinkModel, target }: Relation): Model[] =>
    [viaLinkModel?.[0].target ?? [], target].flat().filter(isScoped);
  const through = (relation: Relation, nested = NO_INCLUDES): Model[] => [
    ...along(relation),
    ...modelsBelow(relation.target, nested, isScoped, [...path, relation]),
  ];
  const automatic = relationsOf(model).filter((relation) => relation.autoLoad && !path.includes(relation));
  for (const relation of automatic.filter(({ autoLoad }) => autoLoad !== 'eager')) {
    const [reached] = relation.autoLoad === 'lazy' ? through(relation) : along(relation);
    if (reached) throw bypassError(model, relation, reached);
  }
  return [
    ...foreignKeysOf(model).flatMap(({ relation, masked }) => (masked.length > 0 ? along(relation) : [])),
    ...automatic.flatMap((relation) => (relation.autoLoad === 'lazy' ? [] : through(relation))),
    ...[...includes].flatMap(([relation, nested]) => through(relation, nested)),
  ];
}

function bypassError(model: Model, { name, autoLoad }: Relation, scoped: Model): ImproperlyConfigured {
  const [problem, cure] =
    autoLoad === 'lazy'
      ? ['is a lazy relation', 'Make it an ordinary relation, and load it with `include`.']
      : ['has a @RelationId', 'Declare the foreign key as a @Column instead, or include the relation.'];
  return new ImproperlyConfigured(
    `${labelOf(model)}.${name} ${problem}, which the ORM loads without the scope of ${labelOf(scoped)}.`,
    { cure },
  );
}
