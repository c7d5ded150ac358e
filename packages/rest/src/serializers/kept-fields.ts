import { memoizeWeak } from '../../../query';
import type { BoundField, BindContext } from './bound-field';
import type { Declared } from './declared';

interface Kept {
  readonly field: BoundField;
  readonly options: Readonly<Record<string, unknown>> | undefined;
  readonly isReadOnly: boolean;
}

/** `getFields` may make names up from the request. */
const MAX_FIELDS = 500;

/** Those fields of one serializer class that hold nothing of a request, and so are bound only once. */
class KeptFields {
  readonly #fields = new Map<string, Kept>();

  find(name: string, declared: Declared | undefined, isReadOnly: boolean): BoundField | undefined {
    const kept = this.#fields.get(name);
    if (kept?.isReadOnly !== isReadOnly) return undefined;
    if (declared === undefined) return kept.options ? undefined : kept.field;
    return (declared as Declared | null)?.kind === 'field' && isSame(kept.options, declared.options)
      ? kept.field
      : undefined;
  }

  /** A relation is read through the context, and a function or an object among the options may be of one request. */
  offer(field: BoundField, declared: Declared | undefined, isReadOnly: boolean): void {
    if (!field.isShared || this.#fields.size >= MAX_FIELDS) return;
    const options = declared && { ...declared.options };
    const isFlat = Object.values(options ?? {}).every((value) => value !== Object(value));
    if (isFlat) this.#fields.set(field.name, { field, options, isReadOnly });
  }
}

const byClass = memoizeWeak(() => memoizeWeak(() => new KeptFields()));

/** Validation groups change the rules, and are too rare to keep fields for. */
export function keptFor({ Class, model, rowClass, groups }: BindContext): KeptFields {
  return groups.length > 0 ? new KeptFields() : byClass(Class)(model ?? rowClass ?? Class);
}

function isSame(kept: Kept['options'], options: object): boolean {
  if (!kept) return false;
  const given = options as Readonly<Record<string, unknown>>;
  for (const name in given) if (!(name in kept) || kept[name] !== given[name]) return false;
  for (const name in kept) if (!(name in given)) return false;
  return true;
}
