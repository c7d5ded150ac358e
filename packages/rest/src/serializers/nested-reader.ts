import { isDeepStrictEqual } from 'node:util';
import { findReferenced, isReference, readItems, RecordError, recordIn, referenceTo } from '../../../fields';
import { isRecord, readMember, serializeKey, ValidationError, type Relation } from '../../../query';
import type { BindContext } from './bound-field';
import type { NestedOptions } from './declared';
import type { MakeChild } from './nested-field';
import { draftOf, onlyUnlinks } from './nested-writer';
import { choicesOf } from './related-field';
import { stateOf } from './serializer-binding';

/**
 * Validates the nested rows of one relation. An item with the key of one of the parent's rows updates that row, and an
 * item with no key creates a row. Any other row can only be linked, never changed.
 */
export class NestedReader {
  readonly #isManyToOne: boolean;
  #names?: string[];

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
    return this.#read(raw, reference, row, row === current || this.#unlinks ? [] : this.#current());
  }

  readMany(items: readonly unknown[]): Promise<unknown[]> {
    const references = items.map((item) => this.#referenceIn(item));
    const rows = references.map((reference) => this.#ownRow(reference));
    const leaving = this.#unlinks ? [] : this.#current().filter((row) => !rows.includes(row));
    return readItems([...items.entries()], async ([index, item]) => {
      const row = rows[index];
      if (row !== undefined && rows.indexOf(row) < index) throw new RecordError('This row is in the list twice.');
      return this.#read(item, references[index], row, leaving);
    });
  }

  get #unlinks(): boolean {
    return onlyUnlinks(this.relation, this.options);
  }

  async #read(raw: unknown, reference: unknown, own: unknown, leaving: readonly unknown[]): Promise<unknown> {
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

  async #validate(raw: unknown, row: unknown, leaving: readonly unknown[]): Promise<object> {
    const { backReference } = this.relation;
    const { partial, subject } = this.binder.reading();
    const fixed = backReference === undefined ? undefined : { [backReference]: subject };
    const child = this.makeChild(
      row,
      { data: recordIn(raw), partial: partial && row !== undefined },
      { fixed, leaving },
    );
    if (await child.isValid()) return draftOf(child.validatedData, row);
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
    const { key } = this.relation.target;
    if (!isReference(reference, key.length)) return undefined;
    const wanted = serializeKey([reference].flat());
    return this.#current().find((row) => serializeKey([referenceTo(row, key)].flat()) === wanted);
  }

  /** Returns the key in an item. An item may also be just a key. */
  #referenceIn(raw: unknown): unknown {
    if (!isRecord(raw)) return isReference(raw, this.relation.target.key.length) ? raw : undefined;
    const values = this.#keyNames().map((name) => raw[name] ?? undefined);
    if (values.length === 0 || values.includes(undefined)) return undefined;
    return values.length === 1 ? values[0] : values;
  }

  #keyNames(): string[] {
    return (this.#names ??= this.relation.target.key.map(({ name }) => stateOf(this.makeChild()).publicNameOf(name)));
  }
}
