import { columnValueOf, identifyingFields, isReference, RecordError } from '../../../fields';
import {
  asPk,
  formatKey,
  gettext,
  isRecord,
  modelOf,
  readMember,
  resolvePath,
  type Field,
  type QuerySet,
} from '../../../query';
import { rowAccessOf } from '../../../rows';
import type { GenericAPIView } from './generic-api-view';
import { publicNameOf } from './view-serializers';

/** How the items of a bulk request name their rows: by the `lookupField`, as replies show it. */
export class BulkKeys {
  /** The name under which an item has each of `fields`. */
  readonly names: readonly string[];
  readonly fields: readonly Field[];

  constructor(
    private readonly view: GenericAPIView,
    private readonly rows: QuerySet<unknown>,
  ) {
    this.fields = identifyingFields(modelOf(rows), view.lookupField, `${view.constructor.name}.lookupField`);
    this.names = this.fields.map(({ name }) =>
      publicNameOf(view, this.fields.length > 1 || this.#isOwn ? name : view.lookupField),
    );
  }

  /** The key of `item`, as it would be in a URL. An item of a DELETE may be just its key. */
  of(item: unknown): string {
    if (!isRecord(item) && this.view.request.method !== 'DELETE')
      throw new RecordError(gettext('Give an object of fields.'));
    const values = this.#valuesIn(item);
    if (values) return formatKey(values);
    const missing = this.names.filter((name) => !(isRecord(item) && isReference(item[name], 1)));
    throw new RecordError(Object.fromEntries(missing.map((name) => [name, gettext('Give the key of a row.')])), {
      code: 'required',
    });
  }

  /** The keys of those `items` whose rows are stored. */
  async storedAmong(items: readonly unknown[]): Promise<Set<string>> {
    const keys = items.map((item) => this.#valuesIn(item)).filter((values) => values !== undefined);
    const found = this.#isOwn
      ? await this.rows.filter({ [`${this.view.lookupField}__in`]: keys.map(asPk) }).toArray()
      : [];
    return new Set(found.map((row) => formatKey(this.fields.map((field) => readMember(row, field)))));
  }

  get #isOwn(): boolean {
    return resolvePath(modelOf(this.rows), this.view.lookupField, 'lookupField').relations.length === 0;
  }

  /** A part of a composite key may come from the parent in the route. */
  #valuesIn(item: unknown): unknown[] | undefined {
    const { fields, names } = this;
    const ofParent = (field: Field): unknown =>
      fields.length > 1 ? columnValueOf(modelOf(this.rows), rowAccessOf(this.view).fixedValues, field) : undefined;
    const values = isRecord(item)
      ? fields.map((field, index) => item[names[index] ?? ''] ?? ofParent(field))
      : [item].flat();
    return values.length === fields.length && values.every((value) => isReference(value, 1)) ? values : undefined;
  }
}
