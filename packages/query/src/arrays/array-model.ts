import { ImproperlyConfigured } from '../errors';
import { inferType } from '../infer-type';
import { classNameOf, isRecord, type Field, type FieldType, type Model, type Relation } from '../model';

/**
 * Describes what cannot be inferred from the values of an array. Every property is optional.
 *
 * @example QuerySet.from(books, { name: 'Book', key: 'isbn', fields: { price: 'decimal' } })
 */
export interface ArrayDescription {
  /** The model name from which template and context names are derived. Defaults to the class name of the rows. */
  readonly name?: string;
  /** The primary key. Defaults to `id`, if the rows have one. */
  readonly key?: string | readonly string[];
  readonly fields?: Readonly<Record<string, FieldType>>;
  /** Members that may be null, in addition to those that are null or missing in some row. */
  readonly nullable?: readonly string[];
  /** Describes the related rows: `() => publisher` for a to-one relation, `() => [author]` for a to-many. */
  readonly relations?: Readonly<Record<string, () => ArrayDescription | readonly [ArrayDescription]>>;
}

/** The model of an array. Each member is inferred on first use. */
export class ArrayModel implements Model {
  readonly ordering = [];
  readonly #members = new Map<string, Field | Relation | undefined>();

  constructor(
    readonly rows: readonly unknown[],
    readonly description: ArrayDescription,
  ) {}

  get name(): string | undefined {
    return this.description.name ?? classNameOf(this.rows[0]);
  }

  get key(): Field[] {
    const { key } = this.description;
    if (key === undefined) return [this.member('id')].filter((member) => member?.kind === 'field');
    return [key].flat().map((name) => {
      const member = this.member(name);
      if (member?.kind === 'field') return member;
      throw new ImproperlyConfigured(`The key of an array is given as "${name}", which is not a field of its rows.`);
    });
  }

  get unique(): string[][] {
    return this.key.length > 0 ? [this.key.map(({ name }) => name)] : [];
  }

  get rowClass(): (new () => object) | undefined {
    const [row] = this.rows;
    const described = (this.description as { model?: unknown }).model;
    return (described ?? (classNameOf(row) && (row as object).constructor)) as (new () => object) | undefined;
  }

  member(name: string): Field | Relation | undefined {
    if (!this.#members.has(name)) this.#members.set(name, this.#describe(name));
    return this.#members.get(name);
  }

  memberNames(): string[] {
    const { fields, relations } = this.description;
    return [...new Set([fields, relations, ...this.rows].filter(isRecord).flatMap(Object.keys))];
  }

  #describe(name: string): Field | Relation | undefined {
    if (name in Object.prototype) return undefined;
    const values = this.rows.map((row) => (isRecord(row) ? row[name] : undefined));
    const hasNulls = values.length === 0 || values.some((value) => value === undefined || value === null);
    const nullable = hasNulls || (this.description.nullable?.includes(name) ?? false);
    const type = this.description.fields?.[name];
    const isAutoId =
      name === 'id' && this.description.key === undefined && values.every((id) => typeof id === 'number');
    const member = { name, path: [name], nullable, generated: isAutoId };
    if (type) return { ...member, kind: 'field', type };

    const present = values.flat().filter((value) => value !== undefined && value !== null);
    const related = this.description.relations?.[name]?.();
    const many = related ? Array.isArray(related) : values.some(Array.isArray);
    if (related ?? (present.length > 0 && present.every(isRecord))) {
      const [description = {}] = [related].flat();
      return {
        ...member,
        kind: 'relation',
        many,
        shared: true,
        acceptsEdits: true,
        target: new ArrayModel([...new Set(present)], description),
      };
    }
    // As in a database, `1.0` in a URL is then not the key 1.
    const isKey = [this.description.key ?? 'id'].flat().includes(name);
    if (isKey && present.length > 0 && values.every(Number.isSafeInteger))
      return { ...member, kind: 'field', type: 'integer' };
    if (present.length > 0) return { ...member, kind: 'field', type: many ? 'json' : inferType(present) };

    // An empty array accepts any name, because there are no rows to detect a typo with.
    const isKnown = this.rows.length === 0 || this.rows.some((row) => isRecord(row) && name in row);
    return isKnown ? { ...member, kind: 'field', type: 'text', blank: true } : undefined;
  }
}
