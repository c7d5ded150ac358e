import { EVERYTHING, Memo, memoizeWeak, type Field, type Query } from '../../../query';
import type { ExtraCondition, Select } from '../select';
import { whereSql } from '../where';

interface CachedSql {
  readonly sql: string;
  readonly numbers: readonly number[];
  /** The parameters of the ORDER BY clause, which are the same for every call. */
  readonly fixed: readonly unknown[];
}

interface TemplateOptions {
  /** The alias of the table that conditions apply to. Defaults to that of the select. */
  readonly alias?: string;
  /** The key by which to skip many rows. */
  readonly skipKey?: Field | undefined;
}

/** Below this offset, a subquery for the keys costs more than it saves. */
const MIN_OFFSET_BY_KEY = 200;
/** That subquery repeats each parameter, and databases limit their number. */
const MAX_PARAMETERS_BY_KEY = 1000;

const sqlCache = new Memo<CachedSql>(1000);
let ids = 0;
const idOf = memoizeWeak(() => String(++ids));

/** A partial SELECT that caches its full SQL for each query shape. Values are parameters, and not part of the shape. */
export class Template {
  constructor(
    private readonly start: Select,
    private readonly options: TemplateOptions = {},
  ) {}

  fill(query: Omit<Query, 'include'>, extraCondition?: ExtraCondition): [sql: string, parameters: unknown[]] {
    const { start } = this;
    const { alias = start.alias, skipKey } = this.options;
    const { where, orderBy, offset, limit, visibility } = query;
    const writer = start.sql.fork();
    const conditions = where === EVERYTHING ? [] : [whereSql(writer, alias, where)];
    if (extraCondition) conditions.push(extraCondition(writer, alias));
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
      const isDeep = offset >= MIN_OFFSET_BY_KEY && writer.values.length < MAX_PARAMETERS_BY_KEY;
      if (skipKey && isDeep && limit !== undefined) select.orderAndSliceByKey(skipKey, orderBy, offset, limit);
      else select.orderAndSlice(orderBy, offset, limit);
      const added = select.sql.values.map((value, number) => (number in writer.values ? undefined : value));
      return { ...select.sql.compile(String(select)), fixed: added };
    });
    return [sql, numbers.map((number) => (number in writer.values ? writer.values : fixed)[number])];
  }
}
