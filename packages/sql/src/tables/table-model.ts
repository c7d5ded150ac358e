import { FIELD_TYPES, ImproperlyConfigured, isRecord, suggestion, type Field, type FieldType } from '../../../query';
import type { ConstraintNames } from '../constraint-errors';
import type { RowColumn, RowType } from '../reading/row-type';
import type { Hop, SqlField, SqlModel, SqlRelation } from '../storage';

/** What the schema of an ORM cannot say of a model. */
export interface ModelOptions {
  /** Gives templates and context their names. */
  readonly name?: string;
  /** The order of rows when a queryset asks for none. */
  readonly ordering?: readonly string[];
  /** A class whose class-validator decorators are rules of the model. Rows get its methods. */
  readonly rules?: new () => object;
  /** What a column holds, where its type does not tell: a date or a decimal in SQLite, or a length. */
  readonly fields?: Readonly<
    Record<
      string,
      FieldType | Partial<Pick<Field, 'type' | 'maxLength' | 'precision' | 'scale' | 'range' | 'generated'>>
    >
  >;
  /** Each as the two relations that lead through its link table: `{ authors: 'bookAuthors.author' }`. */
  readonly manyToMany?: Readonly<Record<string, string>>;
}

export type ColumnDescription = Omit<SqlField, 'kind' | 'path'>;

/** A relation by the names of its fields, or one that goes through two others. */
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
  /** It is asked later, since tables refer to each other. */
  relations(): readonly RelationDescription[];
}

export interface TableRelation extends SqlRelation {
  readonly target: TableModel;
  /** Whether the row has the columns that refer to the other. */
  readonly isOwning: boolean;
  /** The fields of the row, and those of the next table that equal them. */
  readonly own: readonly SqlField[];
  readonly theirs: readonly SqlField[];
  readonly through?: readonly [toLink: TableRelation, fromLink: TableRelation];
}

const OPTIONS = ['name', 'ordering', 'rules', 'fields', 'manyToMany'];

/** The model of an ORM whose rows are plain objects. */
export class TableModel implements SqlModel, ConstraintNames {
  readonly name: string;
  readonly table: readonly string[];
  readonly fields: readonly SqlField[];
  readonly key: readonly SqlField[];
  readonly ordering: readonly string[];
  readonly rowClass: (new () => object) | undefined;
  #members?: ReadonlyMap<string, SqlField | TableRelation>;

  constructor(
    private readonly description: TableDescription,
    private readonly options: ModelOptions = {},
  ) {
    const { columns, name } = description;
    requireAmong(Object.keys(options), OPTIONS, `The options of ${name} have no`);
    requireAmong(
      Object.keys(options.fields ?? {}),
      columns.map((column) => column.name),
      `${name} has no column`,
    );
    this.name = options.name ?? name;
    this.table = description.table;
    this.fields = columns.map((column) => {
      const stated = options.fields?.[column.name];
      return {
        kind: 'field',
        path: [column.name],
        ...column,
        ...(isRecord(stated) ? stated : stated && { type: stated }),
      };
    });
    requireAmong(
      this.fields.map(({ type }) => type),
      FIELD_TYPES,
      `The fields of ${name} can have no type`,
    );
    this.key = this.#fieldsNamed(description.key);
    this.ordering = options.ordering ?? [];
    this.rowClass = options.rules;
  }

  get unique(): string[][] {
    const sets = [this.description.key, ...this.description.unique.map(({ fields }) => fields)];
    return sets
      .filter(({ length }) => length > 0)
      .map((names) => [...new Set(this.#fieldsNamed(names).map((field) => this.nameOf(field)))]);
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

  /** Its rows, where `readingOf` tells how the ORM reads each column. */
  rowType(readingOf: (field: SqlField) => Pick<RowColumn, 'asText' | 'decode'>): RowType {
    return {
      columns: this.fields.map((field) => ({ field, ...readingOf(field) })),
      newRow: () => this.newRow(),
      attach: (row, { name }, related) => (row[name] = related),
    };
  }

  /** A column that refers to another row goes by the name of its relation. */
  nameOf(field: SqlField): string {
    return (this.relations.find(({ isOwning, own }) => isOwning && own.includes(field)) ?? field).name;
  }

  memberOfColumn(columnName: string): string | undefined {
    const field = this.fields.find((candidate) => candidate.columnName === columnName);
    return field && this.nameOf(field);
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
    const members = [...this.fields, ...[...declared, ...linked].map((relation) => this.#relationOf(relation))];
    return (this.#members = new Map(members.map((member) => [member.name, member])));
  }

  #relationOf(description: RelationDescription): TableRelation {
    const { name } = description;
    const common = { kind: 'relation', name, path: [name] } as const;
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
    return chooseAmong(
      name,
      new Map(this.description.relations().map((relation) => [relation.name, relation])),
      `${this.name} has no relation`,
    );
  }

  /** The relation by which `fields` refer to `target`. */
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

export function chooseAmong<Item>(name: string, items: ReadonlyMap<string, Item>, fault: string): Item {
  const item = items.get(name);
  if (item !== undefined) return item;
  const known = [...items.keys()];
  throw new ImproperlyConfigured(`${fault} "${name}".`, {
    cure: suggestion(name, known) ?? `Choose among: ${known.join(', ')}.`,
  });
}

export function requireAmong(names: readonly string[], known: readonly string[], fault: string): void {
  for (const name of names) chooseAmong(name, new Map(known.map((item) => [item, item])), fault);
}
