import { EVERYTHING, Memo, memoizeWeak, type Query } from '../../../query';
import type { ExtraCondition, Select } from '../select';
import { whereSql } from '../where';

interface CachedSql {
  readonly sql: string;
  readonly numbers: readonly number[];
  /** The parameters of the ORDER BY clause, which are the same for every call. */
  readonly fixed: readonly unknown[];
}

const sqlCache = new Memo<CachedSql>(1000);
let ids = 0;
const idOf = memoizeWeak(() => String(++ids));

/** A partial SELECT that caches its full SQL for each query shape. Values are parameters, and not part of the shape. */
export class Template {
  constructor(
    private readonly start: Select,
    /** The alias of the table that conditions apply to. */
    private readonly alias = start.alias,
  ) {}

  fill(query: Omit<Query, 'include'>, extraCondition?: ExtraCondition): [sql: string, parameters: unknown[]] {
    const { start } = this;
    const { where, orderBy, offset, limit, visibility } = query;
    const writer = start.sql.fork();
    const conditions = where === EVERYTHING ? [] : [whereSql(writer, this.alias, where)];
    if (extraCondition) conditions.push(extraCondition(writer, this.alias));
    const filtered = (): Select =>
      conditions.reduce((all, condition) => all.whereSql(condition), start.fork(writer.fork()));

    // A join that only the ordering needs would put one request's scope among the fixed parameters.
    if (visibility && !orderBy.every(({ relations }) => start.hasJoined(relations))) {
      const select = filtered();
      select.finishWith(query);
      return select.sql.finish(String(select));
    }
    const scopes = start.scopeConditions(visibility, writer);
    const shape = `${idOf(this)} ${idOf(orderBy)} ${String(offset)} ${String(limit)} ${conditions.join()} ${scopes.join()}`;
    const { sql, numbers, fixed } = sqlCache.of(shape, () => {
      const select = filtered().addScopeConditions(scopes);
      select.orderAndSlice(orderBy, offset, limit);
      const added = select.sql.values.map((value, number) => (number in writer.values ? undefined : value));
      return { ...select.sql.compile(String(select)), fixed: added };
    });
    return [sql, numbers.map((number) => (number in writer.values ? writer.values : fixed)[number])];
  }
}
