import { memoizeWeak } from '../../../query';
import type { DeclaredField, FieldList } from './bind';
import type { SerializerField } from './bound-field';
import type { Declared } from './declared';
import { compileRowWriter, writeEach, type FieldShape, type WriteRow } from './row-writer';

/** `getFields` may build its list from the request, so the number of plans is bounded. */
const MAX_PLANS = 16;

/** Replaces a function or an object in a signature, because those may belong to one request. */
const OPAQUE = Symbol('opaque');
const END = Symbol('end');

/** The settings of one serializer that its plan depends on. */
export interface FieldSettings {
  readonly list: FieldList;
  readonly readOnly: readonly string[];
  readonly groups: readonly string[];
}

/** Returns the plans of a serializer class for a model or a data class. */
export const plansOf = memoizeWeak(() => memoizeWeak(() => new SerializerPlans()));

class SerializerPlans {
  readonly #plans: SerializerPlan[] = [];

  /** Finds the plan of a list that has only names, which is quicker than `of`. */
  ofNames(settings: FieldSettings): SerializerPlan | undefined {
    for (const plan of this.#plans) if (plan.hasNames(settings)) return plan.reuse();
    return undefined;
  }

  /** The plan for `declared`. If there is none yet, `bindAll` is called to make one. */
  of(settings: FieldSettings, declared: readonly DeclaredField[], bindAll: () => SerializerField[]): SerializerPlan {
    const signature = signatureOf(declared, settings.groups);
    for (const known of this.#plans) if (isSameList(known.signature, signature)) return known.reuse();
    const plan = new SerializerPlan(settings, signature, declared, bindAll());
    if (this.#plans.length < MAX_PLANS) this.#plans.push(plan);
    return plan;
  }
}

/**
 * What is computed once for a list of fields: what to load, how to read input, and how to write output.
 *
 * A plan is reused by every serializer of the same class and model whose declared fields have the same signature. It
 * holds no request state: a field that could hold some is bound again for each serializer.
 */
export class SerializerPlan {
  /** The relations that each field reads. Undefined for a nested serializer, which has a plan of its own. */
  readonly includes: readonly (readonly string[] | undefined)[];
  /** The fields that depend only on the model and on plain options, with their rules for input. */
  readonly sharedFields: readonly (SerializerField | undefined)[];
  /** Set if the list has only names, and so is the same for every request. */
  readonly declared?: readonly DeclaredField[];
  readonly #names?: FieldSettings;
  readonly #shape: readonly FieldShape[];
  #writeRow?: WriteRow;

  constructor(
    { list, readOnly, groups }: FieldSettings,
    readonly signature: readonly unknown[],
    declared: readonly DeclaredField[],
    fields: readonly SerializerField[],
  ) {
    if ([...list].every((entry) => typeof entry === 'string')) {
      this.declared = declared;
      this.#names = { list: [...list], readOnly: [...readOnly], groups: [...groups] };
    }
    const declarationAt = (index: number): Declared | undefined => declared[index]?.declaration;
    this.includes = fields.map((field, index) =>
      declarationAt(index)?.kind === 'nested' ? undefined : field.includes(),
    );
    this.sharedFields = fields.map((field, index) =>
      field.isShared && Object.values(declarationAt(index)?.options ?? {}).every(isPrimitive) ? field : undefined,
    );
    this.#shape = fields.map(({ name, property, output }) => ({ name, property, isShown: output !== undefined }));
  }

  /** Returns the data of a row, given all the fields of this plan. */
  get writeRow(): WriteRow {
    return this.#writeRow ?? writeEach;
  }

  hasNames({ list, readOnly, groups }: FieldSettings): boolean {
    const own = this.#names;
    return !!own && isSameList(own.list, list) && isSameList(own.readOnly, readOnly) && isSameList(own.groups, groups);
  }

  /** Compiling is only worth it for a plan that is used again. */
  reuse(): this {
    this.#writeRow ??= compileRowWriter(this.#shape);
    return this;
  }
}

function isSameList(one: readonly unknown[], other: readonly unknown[]): boolean {
  if (one.length !== other.length) return false;
  for (let index = 0; index < one.length; index++) if (one[index] !== other[index]) return false;
  return true;
}

/** Everything in the declarations that a plan depends on, as a flat list. */
function signatureOf(declared: readonly DeclaredField[], groups: readonly string[]): unknown[] {
  const signature: unknown[] = [...groups, END];
  for (const { name, declaration, isReadOnly, isHidden } of declared) {
    signature.push(name, isReadOnly);
    if (declaration !== undefined) {
      // Plain JavaScript may declare anything. An invalid declaration is reported later, when it is bound.
      const { kind, options } = Object(declaration) as { kind?: string; options?: Record<string, unknown> };
      signature.push(isHidden, kind);
      for (const option in options) {
        const value = options[option];
        if (option === 'include' && Array.isArray(value)) signature.push(option, ...(value as unknown[]), OPAQUE);
        else signature.push(option, isPrimitive(value) ? value : OPAQUE);
      }
    }
    signature.push(END);
  }
  return signature;
}

function isPrimitive(value: unknown): boolean {
  return value !== Object(value);
}
