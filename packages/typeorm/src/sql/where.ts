import type { Condition, Operand } from '../../../query';
import type { ColumnMetadata } from '../column-type';
import { asEntityRelation, type EntityRelation } from '../entity-model';
import type { SqlWriter } from './sql-writer';

/** SQLite counts each link of a chain as a level of nesting, and allows a thousand. */
const LONGEST_CHAIN = 100;

/**
 * The SQL of `condition` on the table called `alias`. Relations become subqueries and never joins, so no row
 * can appear twice.
 */
export function whereSql(sql: SqlWriter, alias: string, condition: Condition): string {
  const { dialect, bind } = sql;
  switch (condition.kind) {
    case 'and':
    case 'or':
      return joinSql(
        condition.kind,
        condition.parts.map((part) => whereSql(sql, alias, part)),
      );
    case 'not':
      return negate(condition.part, whereSql(sql, alias, condition.part));
    case 'some':
      return existsSql(sql, alias, asEntityRelation(condition.relation), condition.where);
    case 'null':
      return `${sql.field(alias, condition.field).sql} IS NULL`;
    case 'text':
      return dialect.hasText(sql.field(alias, condition.field), condition, bind);
    case 'compare': {
      const { field, comparison, value } = condition;
      const part = partSql(sql, alias, condition);
      if (part) return `${part} ${comparison} ${dialect.number(value, bind)}`;
      return dialect.compare(sql.field(alias, field), comparison, value, bind);
    }
    case 'in': {
      const { field, values } = condition;
      const part = partSql(sql, alias, condition);
      if (part) return `${part} IN (${values.map((value) => dialect.number(value, bind)).join(', ')})`;
      return dialect.isIn(sql.field(alias, field), values, bind);
    }
  }
}

export function joinSql(connector: 'and' | 'or', parts: readonly string[]): string {
  if (parts.length === 0) return connector === 'and' ? '1 = 1' : '1 = 0';
  if (parts.length <= LONGEST_CHAIN) return `(${parts.join(` ${connector.toUpperCase()} `)})`;
  const half = parts.length >> 1;
  return joinSql(connector, [joinSql(connector, parts.slice(0, half)), joinSql(connector, parts.slice(half))]);
}

/** `NOT` would leave a test of a null unknown, and drop its row from both sides. */
function negate({ kind }: Condition, test: string): string {
  return kind === 'some' || kind === 'null' ? `NOT (${test})` : `(${test}) IS NOT TRUE`;
}

function partSql(sql: SqlWriter, alias: string, { field, part }: Operand): string | undefined {
  return part && sql.dialect.datePart(sql.field(alias, field), part);
}

function existsSql(sql: SqlWriter, parent: string, relation: EntityRelation, where: Condition): string {
  const alias = sql.newName();
  const { from, links } = linkSql(sql, parent, alias, relation);
  const tests = [...links, ...visibleSql(sql, alias, relation), whereSql(sql, alias, where)];
  return `EXISTS (SELECT 1 FROM ${from.join(', ')} WHERE ${tests.join(' AND ')})`;
}

/** The tables that lead from a row of `parent` to its related rows, and the tests that tie them together. */
function linkSql(
  sql: SqlWriter,
  parent: string,
  alias: string,
  relation: EntityRelation,
): { from: string[]; links: string[] } {
  const { metadata } = relation;
  const owning = metadata.isOwning ? metadata : (metadata.inverseRelation ?? metadata);
  const [owner, owned] = metadata.isOwning ? [parent, alias] : [alias, parent];
  const target = sql.table(metadata.inverseEntityMetadata, alias);
  const refers = (from: string, columns: ColumnMetadata[], to: string): string[] =>
    columns.map((column) => `${sql.column(from, column)} = ${sql.column(to, column.referencedColumn ?? column)}`);

  if (!owning.junctionEntityMetadata) return { from: [target], links: refers(owner, owning.joinColumns, owned) };
  const junction = sql.newName();
  return {
    from: [sql.table(owning.junctionEntityMetadata, junction), target],
    links: [...refers(junction, owning.joinColumns, owner), ...refers(junction, owning.inverseJoinColumns, owned)],
  };
}

/** What TypeORM's own joins leave out: rows that are soft-deleted, and rows of another class in the same table. */
function visibleSql(sql: SqlWriter, alias: string, { metadata: relation }: EntityRelation): string[] {
  const { deleteDateColumn, discriminatorColumn, discriminatorValue, tableType } = relation.inverseEntityMetadata;
  const tests = [];
  if (deleteDateColumn && !sql.withDeleted) tests.push(`${sql.column(alias, deleteDateColumn)} IS NULL`);
  if (discriminatorColumn && tableType === 'entity-child' && (relation.isOneToMany || relation.isOneToOneNotOwner)) {
    tests.push(`${sql.column(alias, discriminatorColumn)} = ${sql.bind(discriminatorValue)}`);
  }
  return tests;
}
