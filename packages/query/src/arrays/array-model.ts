import { ImproperlyConfigured } from '../errors';
import { inferType } from '../infer-type';
import { classNameOf, isRecord, type Field, type FieldType, type Model, type Relation } from '../model';

/**
 * What the values of an array cannot tell. Every part is optional.
 *
 * @example QuerySet.from(books, { name: 'Book', key: 'isbn', fields: { price: 'decimal' } })
 */
export interface ArrayDescription {
  /** Gives templates and context their names. The default is the class of the rows. */
  readonly name?: string;
  /** The primary key. The default is `id`, where rows have one. */
  readonly key?: string | readonly string[];
  readonly fields?: Readonly<Record<string, FieldType>>;
  /** The members that may be null, besides those that some row has no value for. */
  readonly nullable?: readonly string[];
  /** The description of the related rows: `() => publisher` for one row, `() => [author]` for many. */
  readonly relations?: Readonly<Record<string, () => ArrayDescription | readonly [ArrayDescription]>>;
}

/** The model of an array. Each member is inferred when it is first asked for. */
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
    const isLacked = values.length === 0 || values.some((value) => value === undefined || value === null);
    const nullable = isLacked || (this.description.nullable?.includes(name) ?? false);
    const type = this.description.fields?.[name];
    const isNumbered =
      name === 'id' && this.description.key === undefined && values.every((id) => typeof id === 'number');
    const member = { name, path: [name], nullable, generated: isNumbered };
    if (type) return { ...member, kind: 'field', type };

    const held = values.flat().filter((value) => value !== undefined && value !== null);
    const related = this.description.relations?.[name]?.();
    const many = related ? Array.isArray(related) : values.some(Array.isArray);
    if (related ?? (held.length > 0 && held.every(isRecord))) {
      const [description = {}] = [related].flat();
      return {
        ...member,
        kind: 'relation',
        many,
        shared: true,
        target: new ArrayModel([...new Set(held)], description),
      };
    }
    if (held.length > 0) return { ...member, kind: 'field', type: many ? 'json' : inferType(held) };

    // An empty array cannot tell a name from a misspelling.
    const isKnown = this.rows.length === 0 || this.rows.some((row) => isRecord(row) && name in row);
    return isKnown ? { ...member, kind: 'field', type: 'text', blank: true } : undefined;
  }
}
