import { isReference, referenceTo } from '../../../fields';
import { asArray, isRecord, readMember, serializeKey, type Field, type Relation } from '../../../query';
import type { SerializerField } from './bound-field';
import { serializerStateOf } from './serializer-binding';

/** What an item says of a row's key: all of it, or the part that tells it from the parent's other rows. */
export interface ItemKey {
  readonly fields: readonly Field[];
  /** One value, or an array for several fields. */
  readonly reference: unknown;
}

/** Reads the keys in the items of one nested field, and finds them among the parent's rows. */
export class NestedKeys {
  /** The fields of the key that do not come from the parent. */
  readonly #own: readonly Field[];
  /** The ways to give a key, the fullest first. */
  readonly #forms: readonly (readonly Field[])[];
  #byKey?: Map<string, unknown>;
  #byShownKey?: Map<string, unknown>;

  constructor(
    private readonly relation: Relation,
    /** The fields of the nested serializer. */
    private readonly fields: readonly SerializerField[],
    /** The rows that the parent has. */
    private readonly current: readonly unknown[],
  ) {
    const { target, backReference = '' } = relation;
    const back = target.member(backReference);
    const ofParent = back?.kind === 'relation' ? (back.heldIn ?? []) : [];
    this.#own = target.key.filter(({ name }) => !ofParent.includes(name));
    // A serializer may hide the first columns of a key, such as a tenant.
    const shown = this.#own.slice(this.#own.findLastIndex((field) => !this.#showing(field)) + 1);
    this.#forms = [...new Set([target.key, this.#own, shown])].filter(({ length }) => length > 0);
  }

  /** The key in an item. An item may also be only a key. */
  keyIn(raw: unknown): ItemKey | undefined {
    if (!isRecord(raw)) {
      const fields = this.#forms.find(({ length }) => isReference(raw, length));
      return fields && { fields, reference: raw };
    }
    for (const fields of this.#forms) {
      const values = fields.map((field) => raw[this.#nameOf(field)] ?? undefined);
      if (!values.includes(undefined)) return { fields, reference: values.length === 1 ? values[0] : values };
    }
    return undefined;
  }

  /** The row of the parent that `raw` names. */
  ownRow(raw: unknown): unknown {
    const key = this.keyIn(raw);
    const isPlain = key && isReference(key.reference, key.fields.length);
    this.#byKey ??= indexOf(
      this.current.flatMap((row) => this.#forms.map((fields) => [asArray(referenceTo(row, fields)), row] as const)),
    );
    return (isPlain ? this.#byKey.get(serializeKey(asArray(key.reference))) : undefined) ?? this.#rowShownAs(raw);
  }

  /** Whether a new row can have `key`: the client chooses all of it that the parent does not give. */
  isFreeToChoose({ fields }: ItemKey): boolean {
    return fields.length >= this.#own.length && !this.relation.target.key.some(({ generated }) => generated);
  }

  /** What an item calls `fields`, by default those of the whole key. */
  namesOf(fields: readonly Field[] = this.relation.target.key): string[] {
    return fields.map((field) => this.#nameOf(field));
  }

  /** The row whose key is shown as `raw` has it: also as an instant, as a URL, or inside a relation's composite key. */
  #rowShownAs(raw: unknown): unknown {
    const showing = (this.#forms.at(-1) ?? []).map((field) => this.#showing(field));
    if (!isRecord(raw) || showing.length === 0 || !showing.every((field) => field !== undefined)) return undefined;
    this.#byShownKey ??= indexOf(this.current.map((row) => [showing.map((field) => shownIn(field, row)), row]));
    return this.#byShownKey.get(serializeKey(showing.map((field) => givenIn(field, raw))));
  }

  #showing({ name }: Field): SerializerField | undefined {
    return (
      this.fields.find(({ target, output }) => output && target === name) ??
      this.fields.find(({ relation, stored }) => stored && relation?.heldIn?.includes(name)) ??
      this.fields.find((field) => field.writer?.relation.heldIn?.includes(name) && nestedKeyOf(field).length > 0)
    );
  }

  /** A link table's key is often shown as a relation, such as `good` for `goodId`. */
  #nameOf({ name }: Field): string {
    const field =
      this.fields.find(({ target }) => target === name) ??
      this.fields.find(({ relation }) => relation?.heldIn?.join() === name);
    return field?.name ?? name;
  }
}

/** The fields that show the key of the row which a nested `field` shows. */
function nestedKeyOf({ writer, schema }: SerializerField): SerializerField[] {
  const shown = schema().nested?.shown;
  const fields = shown ? serializerStateOf(shown).fields : [];
  return (writer?.relation.target.key ?? []).flatMap(
    ({ name }) => fields.find(({ target, output }) => output && target === name) ?? [],
  );
}

function shownIn(field: SerializerField, row: unknown): unknown {
  if (!field.writer) return field.output?.(row);
  const related = readMember(row, field.writer.relation);
  return nestedKeyOf(field).map(({ output }) => output?.(related));
}

function givenIn(field: SerializerField, item: Record<string, unknown>): unknown {
  const value = item[field.name];
  if (!field.writer) return value;
  return isRecord(value) ? nestedKeyOf(field).map(({ name }) => value[name]) : asArray(value);
}

/** Values that two rows have in common find neither. */
function indexOf(entries: readonly (readonly [values: readonly unknown[], row: unknown])[]): Map<string, unknown> {
  const index = new Map<string, unknown>();
  for (const [values, row] of entries) {
    const name = serializeKey(values);
    index.set(name, index.has(name) && index.get(name) !== row ? undefined : row);
  }
  return index;
}
