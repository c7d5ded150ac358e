import { isDeepStrictEqual } from 'node:util';
import {
  findReferenced,
  isReference,
  readItems,
  RecordError,
  recordIn,
  referenceTo,
  type Siblings,
} from '../../../fields';
import { asArray, gettext, isRecord, readMember, serializeKey, ValidationError, type Relation } from '../../../query';
import type { BindContext } from './bound-field';
import type { NestedOptions } from './declared';
import type { MakeChild } from './nested-field';
import { NestedKeys, type ItemKey } from './nested-keys';
import { draftOf, onlyUnlinks } from './nested-writer';
import { choicesOf } from './related-field';
import { serializerStateOf, type SerializerBinding } from './serializer-binding';

type Leaving = SerializerBinding['leaving'];

/**
 * Validates the nested rows of one relation. An item with the key of one of the parent's rows updates that row, and an
 * item with no key creates a row. Any other row can only be linked, never changed.
 */
export class NestedReader {
  readonly #isManyToOne: boolean;
  readonly #current: readonly unknown[];
  readonly #includes: readonly string[];
  readonly #keys: NestedKeys;

  constructor(
    private readonly binder: BindContext,
    private readonly relation: Relation,
    private readonly options: NestedOptions,
    private readonly makeChild: MakeChild,
    private readonly siblings: Siblings,
  ) {
    this.#isManyToOne = relation.shared && !relation.many;
    this.#current = asArray(readMember(binder.reading().subject, relation) ?? []);
    const { fields, includes } = serializerStateOf(makeChild());
    this.#includes = includes;
    this.#keys = new NestedKeys(relation, fields, this.#current);
  }

  /** An item with no key refers to the parent's current row, if there is one. */
  readOne(raw: unknown): Promise<unknown> {
    const [current] = this.#current;
    const row = this.#keys.keyIn(raw) ? this.#keys.ownRow(raw) : current;
    return this.#read(raw, row, this.#leaving(row === current || this.#unlinks ? [] : this.#current));
  }

  readMany(items: readonly unknown[]): Promise<unknown[]> {
    const rows = items.map((item) => this.#keys.ownRow(item));
    // The rows that stay may change too, as when two swap their positions.
    const leaving = this.#leaving(this.#unlinks ? rows.filter((row) => row !== undefined) : this.#current);
    const seen = new Set<unknown>();
    const readItem = async ([index, item]: [number, unknown]): Promise<unknown> => {
      const row = rows[index];
      if (row !== undefined && seen.has(row)) throw new RecordError(gettext('This row is in the list twice.'));
      seen.add(row);
      return this.#read(item, row, leaving);
    };
    return readItems([...items.entries()], readItem, this.binder.reading().budget);
  }

  #leaving(rows: readonly unknown[]): Leaving {
    const { key } = this.relation.target;
    const keys = new Set(rows.map((row) => serializeKey(asArray(referenceTo(row, key)))));
    return keys.size > 0 ? (other) => keys.has(serializeKey(asArray(referenceTo(other, key)))) : undefined;
  }

  get #unlinks(): boolean {
    return onlyUnlinks(this.relation, this.options);
  }

  async #read(raw: unknown, own: unknown, leaving: Leaving): Promise<unknown> {
    const { shared, many } = this.relation;
    const { choices, editable: isEditable = !shared || (many && !choices) } = this.options;
    if (own !== undefined)
      return isEditable && isRecord(raw) ? this.#validate(raw, own, leaving) : this.#unchanged(raw, own);
    const key = this.#keys.keyIn(raw);
    if (!key) return this.#validate(raw, undefined, leaving);

    const other = await this.#linkable(key);
    if (other !== undefined) return this.#unchanged(raw, other);
    if (isRecord(raw) && this.#keys.isFreeToChoose(key)) return this.#validate(raw, undefined, leaving);
    throw new RecordError({ [this.#keys.namesOf(key.fields).join()]: gettext('There is no such row here.') });
  }

  async #validate(raw: unknown, row: unknown, leaving: Leaving): Promise<object> {
    const { backReference } = this.relation;
    const { partial, subject, budget } = this.binder.reading();
    const fixed = backReference === undefined ? undefined : { [backReference]: subject };
    const child = this.makeChild(
      row,
      { data: recordIn(raw), partial: partial && row !== undefined },
      { fixed, leaving, budget, siblings: this.siblings, parent: backReference },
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
      !this.#keys.namesOf().includes(name) && !isDeepStrictEqual(raw[name], shown[name]);
    const changed = Object.keys(raw).filter((name) => Object.hasOwn(shown, name) && isChanged(name));
    if (changed.length === 0) return row;
    throw new RecordError(
      Object.fromEntries(changed.map((name) => [name, gettext('This row can be chosen here, but not changed.')])),
    );
  }

  async #linkable({ fields, reference }: ItemKey): Promise<unknown> {
    const { choices, editable } = this.options;
    // Once a row is linked, the next request could change it.
    if (!choices && (!this.#isManyToOne || editable)) return undefined;
    const isWhole = fields.length === this.relation.target.key.length;
    if (!isWhole && !isReference(reference, fields.length)) return undefined;
    const parts = isWhole ? [] : fields.map(({ name }, index) => [name, asArray(reference)[index]] as const);
    const [lookup, value] = parts.pop() ?? ['pk', reference];
    const lookAhead = this.siblings.lookAhead(lookup, (item) => this.#keys.keyIn(item)?.reference);
    try {
      const rows = (await choicesOf(this.binder, this.relation, choices)).include(...this.#includes);
      return (await findReferenced(rows.filter(Object.fromEntries(parts)), lookup, [value], lookAhead))[0];
    } catch (error) {
      if (error instanceof ValidationError) return undefined;
      throw error;
    }
  }
}
