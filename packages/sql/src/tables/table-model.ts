import { FIELD_TYPES, ImproperlyConfigured, isRecord, suggestion, type Field, type FieldType } from '../../../query';
import type { RowColumn, RowType } from '../reading/row-type';
import type { Hop, SqlField } from '../storage';
import { foreignKeyOf, nameOfColumn, sharedFieldsOf } from '../writing/shared-columns';
import type { StoredModel, StoredRelation } from '../writing/stored-model';

/** Model settings that an ORM's schema cannot express. */
export interface ModelOptions {
  /** The model name from which template and context names are derived. */
  readonly name?: string;
  /** The default ordering, used when a queryset sets none. */
  readonly ordering?: readonly string[];
  /** A class whose class-validator decorators validate the model, or a Standard Schema. Rows inherit a class's methods. */
  readonly rules?: (new () => object) | { readonly '~standard': object };
  /** Overrides what is inferred from a column's type, such as a date or decimal in SQLite, or a maximum length. */
  readonly fields?: Readonly<
    Record<
      string,
      FieldType | Partial<Pick<Field, 'type' | 'maxLength' | 'precision' | 'scale' | 'range' | 'generated'>>
    >
  >;
  /** Many-to-many relations, each as the path through its link table: `{ authors: 'bookAuthors.author' }`. */
  readonly manyToMany?: Readonly<Record<string, string>>;
}

export type ColumnDescription = Omit<SqlField, 'kind' | 'path'>;

/** Describes a relation by the names of its join fields, or as a path through two other relations. */
export type RelationDescription = { readonly name: string } & (
  | {
      readonly many: boolean;
      readonly isOwning: boolean;
      readonly target: TableModel;
      readonly own: readonly string[];
      readonly theirs: readonly string[];
    }
  | { readonly through: readonly [toLink: RelationDescription, fromLink: string] }
);

export interface TableDescription {
  readonly name: string;
  readonly table: readonly string[];
  readonly columns: readonly ColumnDescription[];
  readonly key: readonly string[];
  readonly unique: readonly { readonly constraint: string | undefined; readonly fields: readonly string[] }[];
  /** Called lazily, because tables refer to each other. */
  relations(): readonly RelationDescription[];
}

export interface TableRelation extends StoredRelation {
  readonly target: TableModel;
  readonly through?: readonly [toLink: TableRelation, fromLink: TableRelation];
}

const OPTIONS = ['name', 'ordering', 'rules', 'fields', 'manyToMany'];

/** A model for an ORM whose rows are plain objects. */
export class TableModel implements StoredModel {
  readonly name: string;
  readonly table: readonly string[];
  readonly fields: readonly SqlField[];
  readonly key: readonly SqlField[];
  readonly required: readonly SqlField[];
  readonly uniqueColumns: readonly (readonly SqlField[])[];
  readonly ordering: readonly string[];
  readonly rowClass: (new () => object) | undefined;
  /** Validation reads this if it is a schema. */
  readonly rules: ModelOptions['rules'];
  #members?: ReadonlyMap<string, SqlField | TableRelation>;

  constructor(
    private readonly description: TableDescription,
    private readonly options: ModelOptions = {},
  ) {
    const { columns, name } = description;
    requireKnown(Object.keys(options), OPTIONS, `The options of ${name} have no`);
    requireKnown(
      Object.keys(options.fields ?? {}),
      columns.map((column) => column.name),
      `${name} has no column`,
    );
    this.name = options.name ?? name;
    this.table = description.table;
    this.fields = columns.map((column) => {
      const override = options.fields?.[column.name];
      return {
        kind: 'field',
        path: [column.name],
        ...column,
        ...(isRecord(override) ? override : override && { type: override }),
      };
    });
    requireKnown(
      this.fields.map(({ type }) => type),
      FIELD_TYPES,
      `The fields of ${name} can have no type`,
    );
    this.key = this.#fieldsNamed(description.key);
    this.required = this.fields.filter(({ nullable, hasDefault, generated }) => !nullable && !hasDefault && !generated);
    this.uniqueColumns = description.unique.map(({ fields }) => this.#fieldsNamed(fields));
    this.ordering = options.ordering ?? [];
    this.rules = options.rules;
    this.rowClass = options.rules && '~standard' in options.rules ? undefined : options.rules;
  }

  get unique(): string[][] {
    const sets = [this.description.key, ...this.description.unique.map(({ fields }) => fields)];
    return sets
      .filter(({ length }) => length > 0)
      .map((names) => [...new Set(this.#fieldsNamed(names).map((field) => nameOfColumn(this, field)))]);
  }

  get relations(): TableRelation[] {
    return [...this.#all.values()].filter((member) => member.kind === 'relation');
  }

  member(name: string): SqlField | TableRelation | undefined {
    return this.#all.get(name);
  }

  memberNames(): string[] {
    return [...this.#all.keys()];
  }

  newRow(): Record<string, unknown> {
    return (this.rowClass ? Object.create(this.rowClass.prototype as object) : {}) as Record<string, unknown>;
  }

  /** Builds the model's `RowType`. `readerOf` returns how the ORM selects and decodes each column. */
  rowType(readerOf: (field: SqlField) => Pick<RowColumn, 'asText' | 'decode'>): RowType {
    return {
      columns: this.fields.map((field) => ({ field, ...readerOf(field) })),
      newRow: () => this.newRow(),
      attach: (row, { name }, related) => (row[name] = related),
    };
  }

  memberOfColumn(columnName: string): string | undefined {
    const field = this.fields.find((candidate) => candidate.columnName === columnName);
    return field && nameOfColumn(this, field);
  }

  columnsOfConstraint(name: string): string[] | undefined {
    const { key, unique } = this.description;
    const names =
      name === 'PRIMARY' || name === `${String(this.table.at(-1))}_pkey`
        ? key
        : unique.find(({ constraint }) => constraint === name)?.fields;
    return names && this.#fieldsNamed(names).map(({ columnName }) => columnName);
  }

  get #all(): ReadonlyMap<string, SqlField | TableRelation> {
    if (this.#members) return this.#members;
    const declared = this.description.relations();
    const linked = Object.entries(this.options.manyToMany ?? {}).map(([name, path]): RelationDescription => {
      const [first = '', second = ''] = path.split('.');
      return { name, through: [this.#declared(first), second] };
    });
    const relations = [...declared, ...linked].map((description): TableRelation => {
      const relation = this.#relationOf(description);
      return {
        ...relation,
        foreignKey: () => foreignKeyOf(relation),
        sharedFields: () => sharedFieldsOf(this, relation),
      };
    });
    const members = [...this.fields, ...relations];
    return (this.#members = new Map(members.map((member) => [member.name, member])));
  }

  #relationOf(description: RelationDescription): TableRelation {
    const { name } = description;
    const common = { kind: 'relation', name, path: [name], acceptsEdits: true } as const;
    if ('through' in description) {
      const toLink = this.#relationOf(description.through[0]);
      const fromLink = toLink.target.#relationOf(toLink.target.#declared(description.through[1]));
      const hops = [...toLink.hops, ...fromLink.hops];
      return {
        ...toLink,
        ...common,
        target: fromLink.target,
        many: true,
        shared: true,
        backReference: undefined,
        hops,
        through: [toLink, fromLink],
        viaLinkModel: [toLink, fromLink],
      };
    }
    const { many, isOwning, target } = description;
    const [own, theirs] = [this.#fieldsNamed(description.own), target.#fieldsNamed(description.theirs)];
    const hop: Hop = {
      table: target.table,
      pairs: own.map((field, index) => [field.columnName, theirs[index]?.columnName ?? '']),
    };
    return {
      ...{ ...common, many, isOwning, target, own, theirs, hops: [hop] },
      nullable: !isOwning || own.some(({ nullable }) => nullable),
      shared: isOwning && !this.#isUnique(description.own),
      backReference: isOwning ? undefined : target.#ownerOf(description.theirs, this),
      heldIn: isOwning ? description.own : [],
    };
  }

  #declared(name: string): RelationDescription {
    return getOrThrow(
      name,
      new Map(this.description.relations().map((relation) => [relation.name, relation])),
      `${this.name} has no relation`,
    );
  }

  /** Returns the name of the relation whose foreign key to `target` is `fields`. */
  #ownerOf(fields: readonly string[], target: TableModel): string | undefined {
    return this.description
      .relations()
      .find(
        (other) => 'own' in other && other.isOwning && other.target === target && other.own.join() === fields.join(),
      )?.name;
  }

  #isUnique(names: readonly string[]): boolean {
    const { key, unique } = this.description;
    return [key, ...unique.map(({ fields }) => fields)].some(
      (set) => set.length > 0 && set.every((name) => names.includes(name)),
    );
  }

  #fieldsNamed(names: readonly string[]): SqlField[] {
    return names.flatMap((name) => this.fields.find((field) => field.name === name) ?? []);
  }
}

export function getOrThrow<Item>(name: string, items: ReadonlyMap<string, Item>, messagePrefix: string): Item {
  const item = items.get(name);
  if (item !== undefined) return item;
  const known = [...items.keys()];
  throw new ImproperlyConfigured(`${messagePrefix} "${name}".`, {
    cure: suggestion(name, known) ?? `Choose among: ${known.join(', ')}.`,
  });
}

export function requireKnown(names: readonly string[], known: readonly string[], messagePrefix: string): void {
  for (const name of names) getOrThrow(name, new Map(known.map((item) => [item, item])), messagePrefix);
}
