import { resolveAggregates, valueOfAggregate, type Annotation } from './aggregates';
import { DerivedSource } from './derived-source';
import { ImproperlyConfigured } from './errors';
import { copyOfRow, labelOf, withMembers, type Relation } from './model';
import type { Query, Source } from './source';

/** Adds aggregates of related rows to each row. One extra query reads them for all the rows. */
export class AnnotatedSource<T> extends DerivedSource<T> {
  static of<T>(inner: Source, aggregates: object): AnnotatedSource<T> {
    const { model } = inner;
    const annotations = resolveAggregates(model, aggregates, 'annotate()');
    for (const { name, aggregation } of annotations) {
      const member = model.member(name);
      if (member && !(member.kind === 'field' && member.blank))
        throw new ImproperlyConfigured(`annotate() names "${name}", which ${labelOf(model)} has already.`, {
          cure: 'Choose another name.',
          code: 'unknown-field',
        });
      if (aggregation.relations.length === 0 && !aggregation.field?.blank)
        throw new ImproperlyConfigured(`annotate() needs a relation for "${name}".`, {
          cure: 'For all the rows together, use `aggregate()`.',
        });
    }
    return new AnnotatedSource(inner, annotations);
  }

  private constructor(
    inner: Source,
    private readonly annotations: readonly Annotation[],
  ) {
    super(inner, withMembers(inner.model, annotations));
  }

  listKeys(query: Query): AsyncIterable<unknown[]> | undefined {
    return this.inner.listKeys?.(query);
  }

  override table(relation?: Relation): Source {
    return relation ? this.inner.table(relation) : this.over(this.inner.table());
  }

  over(inner: Source): Source {
    return new AnnotatedSource(inner, this.annotations);
  }

  /** Copies the rows, because those of an array belong to the app. */
  protected async derive(rows: readonly unknown[]): Promise<T[]> {
    const values = rows.length > 0 ? await this.inner.annotate(rows, this.annotations) : [];
    return rows.map((row, index) => {
      const own = this.annotations.map((field, position) => [
        field.name,
        valueOfAggregate(field, values[index]?.[position]),
      ]);
      return Object.assign(copyOfRow(row as object), Object.fromEntries(own)) as T;
    });
  }
}
