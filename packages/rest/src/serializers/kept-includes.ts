// A view asks which relations a serializer reads before it has a row. To bind the fields only for that is slow.
import { memoizeWeak, type Model } from '../../../query';
import { declarationsIn } from './bind';
import { refuseEndless } from './nested-field';
import type { Serializer } from './serializer';
import { declared, includesOf, makeSerializer, modelParts } from './serializer-internals';

interface Kept {
  readonly traits: readonly unknown[];
  readonly names: readonly string[];
}

const END = Symbol('end of a list');

const latestOf = memoizeWeak(() => new WeakMap<Model, Kept>());

/** As `includesOf`, without binding when the class has declared the same fields as the last time. */
export function keptIncludesOf(serializer: Serializer): readonly string[] {
  const { model } = serializer[modelParts]();
  if (!model) return includesOf(serializer);
  const latest = latestOf(serializer.constructor);
  const kept = latest.get(model);
  const traits = traitsOf(serializer);
  if (kept?.traits.length === traits.length && traits.every((trait, index) => trait === kept.traits[index]))
    return kept.names;
  const names = includesOf(serializer);
  latest.set(model, { traits, names });
  return names;
}

/** All that has a say in the relations, of these fields and those nested in them. It holds nothing of a request. */
function traitsOf(serializer: Serializer, depth = 0, traits: unknown[] = []): unknown[] {
  const { names, declarations } = declarationsIn(serializer[declared]());
  names.forEach((name, index) => {
    const field = declarations[index];
    traits.push(name, field?.kind);
    if (field?.kind === 'computed') traits.push(...(field.options.include ?? []), END);
    else if (field?.kind) traits.push(field.options.source);
    if (field?.kind !== 'nested') return;
    refuseEndless(serializer.constructor.name, name, depth);
    traits.push(field.serializerClass);
    traitsOf(makeSerializer(field.serializerClass, undefined, undefined, serializer.context, {}), depth + 1, traits);
  });
  traits.push(END);
  return traits;
}
