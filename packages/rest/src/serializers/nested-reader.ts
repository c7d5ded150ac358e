import { isDeepStrictEqual } from 'node:util';
import { findReferenced, isReference, readItems, RecordError, recordIn, referenceTo } from '../../../fields';
import { isRecord, readMember, serializeKey, ValidationError, type Field, type Relation } from '../../../query';
import type { BindContext } from './bound-field';
import type { NestedOptions } from './declared';
import type { MakeChild } from './nested-field';
import { draftOf, onlyUnlinks } from './nested-writer';
import { choicesOf } from './related-field';
import { stateOf, type SerializerBinding } from './serializer-binding';

type Leaving = SerializerBinding['leaving'];

interface KeyNames {
  /** The fields of the key that do not come from the parent. */
  readonly own: readonly Field[];
  /** What an item calls a field of the key. */
  readonly nameOf: (field: Field) => string;
}

/**
 * Validates the nested rows of one relation. An item with the key of one of the parent's rows updates that row, and an
 * item with no key creates a row. Any other row can only be linked, never changed.
 */
export class NestedReader {
  readonly #isManyToOne: boolean;
  #keys?: KeyNames;
  #byKey?: Map<string, unknown>;

  constructor(
    private readonly binder: BindContext,
    private readonly relation: Relation,
    private readonly options: NestedOptions,
    private readonly makeChild: MakeChild,
  ) {
    this.#isManyToOne = relation.shared && !relation.many;
  }

  /** An item with no key refers to the parent's current row, if there is one. */
  readOne(raw: unknown): Promise<unknown> {
    const [current] = this.#current();
    const reference = this.#referenceIn(raw);
    const row = reference === undefined ? current : this.#ownRow(reference);
    return this.#read(raw, reference, row, this.#leaving(row === current || this.#unlinks ? [] : this.#current()));
  }

  readMany(items: readonly unknown[]): Promise<unknown[]> {
    const references = items.map((item) => this.#referenceIn(item));
    const rows = references.map((reference) => this.#ownRow(reference));
    // The rows that stay may change too, as when two swap their positions.
    const leaving = this.#leaving(this.#unlinks ? rows.filter((row) => row !== undefined) : this.#current());
    const seen = new Set<unknown>();
    const readItem = async ([index, item]: [number, unknown]): Promise<unknown> => {
      const row = rows[index];
      if (row !== undefined && seen.has(row)) throw new RecordError('This row is in the list twice.');
      seen.add(row);
      return this.#read(item, references[index], row, leaving);
    };
    return readItems([...items.entries()], readItem, this.binder.reading().budget);
  }

  #leaving(rows: readonly unknown[]): Leaving {
    const { key } = this.relation.target;
    const keys = new Set(rows.map((row) => serializeKey([referenceTo(row, key)].flat())));
    return keys.size > 0 ? (other) => keys.has(serializeKey([referenceTo(other, key)].flat())) : undefined;
  }

  get #unlinks(): boolean {
    return onlyUnlinks(this.relation, this.options);
  }

  async #read(raw: unknown, reference: unknown, own: unknown, leaving: Leaving): Promise<unknown> {
    const { shared, many } = this.relation;
    const { choices, editable: isEditable = !shared || (many && !choices) } = this.options;
    if (own !== undefined)
      return isEditable && isRecord(raw) ? this.#validate(raw, own, leaving) : this.#unchanged(raw, own);
    if (reference === undefined) return this.#validate(raw, undefined, leaving);

    const other = await this.#linkable(reference);
    if (other !== undefined) return this.#unchanged(raw, other);
    if (isRecord(raw) && !this.relation.target.key.some(({ generated }) => generated))
      return this.#validate(raw, undefined, leaving);
    throw new RecordError({ [this.#keyNames().join()]: 'There is no such row here.' });
  }

  async #validate(raw: unknown, row: unknown, leaving: Leaving): Promise<object> {
    const { backReference } = this.relation;
    const { partial, subject, budget } = this.binder.reading();
    const fixed = backReference === undefined ? undefined : { [backReference]: subject };
    const child = this.makeChild(
      row,
      { data: recordIn(raw), partial: partial && row !== undefined },
      { fixed, leaving, budget },
    );
    if (await child.isValid()) return draftOf(child, row);
    throw new RecordError(child.errors);
  }

  /** Accepts a row that is sent back as it was shown. A changed value is an error, so that it is not silently lost. */
  async #unchanged(raw: unknown, row: unknown): Promise<unknown> {
    if (!isRecord(raw)) return row;
    const child = this.makeChild(row);
    const shown = JSON.parse(JSON.stringify(await child.data)) as Record<string, unknown>;
    const isChanged = (name: string): boolean =>
      !this.#keyNames().includes(name) && !isDeepStrictEqual(raw[name], shown[name]);
    const changed = Object.keys(raw).filter((name) => Object.hasOwn(shown, name) && isChanged(name));
    if (changed.length === 0) return row;
    throw new RecordError(
      Object.fromEntries(changed.map((name) => [name, 'This row can be chosen here, but not changed.'])),
    );
  }

  async #linkable(reference: unknown): Promise<unknown> {
    const { choices, editable } = this.options;
    // Once a row is linked, the next request could change it.
    if (!choices && (!this.#isManyToOne || editable)) return undefined;
    try {
      return (await findReferenced(await choicesOf(this.binder, this.relation, choices), 'pk', [reference]))[0];
    } catch (error) {
      if (error instanceof ValidationError) return undefined;
      throw error;
    }
  }

  #current(): unknown[] {
    return [readMember(this.binder.reading().subject, this.relation) ?? []].flat();
  }

  #ownRow(reference: unknown): unknown {
    const values: unknown[] = [reference].flat();
    if (!isReference(reference, values.length)) return undefined;
    const { key } = this.relation.target;
    // A row is known by its whole key, and by the part of it that the parent does not give.
    this.#byKey ??= new Map(
      this.#current().flatMap((row) =>
        [key, this.#keyFields().own].map((fields) => [serializeKey([referenceTo(row, fields)].flat()), row] as const),
      ),
    );
    return this.#byKey.get(serializeKey(values));
  }

  /** The key in an item. An item may also be only a key. */
  #referenceIn(raw: unknown): unknown {
    const { key } = this.relation.target;
    if (!isRecord(raw)) return isReference(raw, key.length) ? raw : undefined;
    const { own, nameOf } = this.#keyFields();
    const given = [key, own].map((fields) => fields.map((field) => raw[nameOf(field)] ?? undefined));
    const values = given.find((some) => some.length > 0 && !some.includes(undefined));
    return values?.length === 1 ? values[0] : values;
  }

  #keyNames(): string[] {
    return this.relation.target.key.map(this.#keyFields().nameOf);
  }

  #keyFields(): KeyNames {
    if (this.#keys) return this.#keys;
    const { target, backReference = '' } = this.relation;
    const { fields } = stateOf(this.makeChild());
    const back = target.member(backReference);
    const ofParent = back?.kind === 'relation' ? (back.heldIn ?? []) : [];
    // A link table's key is often shown as a relation, such as `good` for `goodId`.
    const nameOf = ({ name }: Field): string =>
      (
        fields.find(({ target: member }) => member === name) ??
        fields.find(({ relation }) => relation?.heldIn?.join() === name)
      )?.name ?? name;
    return (this.#keys = { own: target.key.filter(({ name }) => !ofParent.includes(name)), nameOf });
  }
}
