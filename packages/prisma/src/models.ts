import { ImproperlyConfigured } from '../../query';
import {
  getOrThrow,
  requireKnown,
  TableModel,
  type TimeFormat,
  type ModelOptions,
  type RelationDescription as Relation,
} from '../../sql';
import type { Visibility } from './client';
import { VERSION, type ModelDescription, type RelationDescription, type SchemaDescription } from './description';
import { describeField } from './fields';

/** Holds the models of a Prisma schema, and the link tables of its implicit many-to-many relations. */
export class Models {
  readonly #byName = new Map<string, TableModel>();
  readonly #names = new Map<TableModel, string>();
  readonly #links = new Map<string, TableModel>();

  constructor(
    private readonly schema: SchemaDescription,
    options: Readonly<Record<string, ModelOptions | undefined>>,
    private readonly timeFormat: TimeFormat,
    visibilityOf: (model: string, field: string) => Visibility,
  ) {
    if (schema.version !== VERSION)
      throw new ImproperlyConfigured('The models are from a later express-cbv.', { cure: 'Run `prisma generate`.' });
    requireKnown(Object.keys(options), Object.keys(schema.models), 'The schema has no model');
    for (const [name, { table, fields, key, unique, relations }] of Object.entries(schema.models)) {
      const columns = fields.map((field) => ({
        ...describeField(field, schema.provider, timeFormat, key.includes(field.name)),
        ...visibilityOf(name, field.name),
      }));
      const description = {
        name,
        table,
        columns,
        key,
        unique,
        relations: () => relations.map((relation) => this.#relationOf(name, relation)),
      };
      const model = new TableModel(description, options[name]);
      this.#byName.set(name, model);
      this.#names.set(model, name);
    }
  }

  get all(): TableModel[] {
    return [...this.#byName.values()];
  }

  named(name: string): TableModel {
    return getOrThrow(name, this.#byName, 'The schema has no model');
  }

  /** Returns Prisma's name for `model`, or `undefined` for an implicit link table. */
  nameOf(model: TableModel): string | undefined {
    return this.#names.get(model);
  }

  descriptionOf(name: string): ModelDescription {
    return getOrThrow(name, new Map(Object.entries(this.schema.models)), 'The schema has no model');
  }

  #relationOf(owner: string, relation: RelationDescription): Relation {
    const { name, isList: many = false, fields, references = [] } = relation;
    const target = this.named(relation.target);
    const back = this.descriptionOf(relation.target).relations.find(
      (other) => other !== relation && other.relation === relation.relation && other.target === owner,
    );
    if (fields) return { name, many, isOwning: true, target, own: fields, theirs: references };
    if (back?.fields) return { name, many, isOwning: false, target, own: back.references ?? [], theirs: back.fields };
    // Column A belongs to the model whose name sorts first. In a self-relation, the field names decide.
    const isFirst = owner === relation.target ? name < (back?.name ?? '') : owner < relation.target;
    const link = this.#linkOf(relation.relation, isFirst ? [owner, relation.target] : [relation.target, owner]);
    const toLink = {
      name,
      many,
      isOwning: false,
      target: link,
      own: this.descriptionOf(owner).key,
      theirs: [isFirst ? 'A' : 'B'],
    };
    return { name, through: [toLink, isFirst ? 'toB' : 'toA'] };
  }

  #linkOf(relation: string, [first, second]: readonly [string, string]): TableModel {
    const sides = Object.entries({ A: first, B: second }).map(([column, name]) => ({
      column,
      name,
      ...this.descriptionOf(name),
    }));
    const link =
      this.#links.get(relation) ??
      new TableModel({
        name: `_${relation}`,
        table: [...this.descriptionOf(first).table.slice(0, -1), `_${relation}`],
        columns: sides.flatMap(({ column, fields, key }) =>
          fields
            .filter(({ name }) => name === key[0])
            .map((id) =>
              describeField(
                { ...id, name: column, column, default: undefined },
                this.schema.provider,
                this.timeFormat,
                false,
              ),
            ),
        ),
        key: ['A', 'B'],
        unique: [],
        relations: () =>
          sides.map(({ column, name, key }) => ({
            name: `to${column}`,
            many: false,
            isOwning: true,
            target: this.named(name),
            own: [column],
            theirs: key,
          })),
      });
    this.#links.set(relation, link);
    return link;
  }
}
