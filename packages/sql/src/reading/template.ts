import { EVERYTHING, Memo, memoizeWeak, type Query } from '../../../query';
import type { Scope, Select } from '../select';
import { whereSql } from '../where';

interface Text {
  readonly sql: string;
  readonly names: readonly string[];
  /** The parameters of the order, which are the same each time. */
  readonly fixed: Readonly<Record<string, unknown>>;
}

const texts = new Memo<Text>(1000);
let ids = 0;
const idOf = memoizeWeak(() => String(++ids));

/** The start of a SELECT, whose whole text is written once for each shape of query. Values are parameters, so no shape. */
export class Template {
  constructor(
    private readonly start: Select,
    /** The table that conditions are about. */
    private readonly alias = start.alias,
  ) {}

  fill({ where, orderBy, offset, limit }: Omit<Query, 'include'>, scope?: Scope): [sql: string, parameters: unknown[]] {
    const writer = this.start.sql.fork();
    const tests = where === EVERYTHING ? [] : [whereSql(writer, this.alias, where)];
    if (scope) tests.push(scope(writer, this.alias));

    const shape = `${idOf(this)} ${idOf(orderBy)} ${String(offset)} ${String(limit)} ${tests.join()}`;
    const { sql, names, fixed } = texts.of(shape, () => {
      const select = tests.reduce((all, test) => all.whereSql(test), this.start.fork(writer.fork()));
      select.arrange(orderBy, offset, limit);
      const added = Object.entries(select.sql.parameters).filter(([name]) => !(name in writer.parameters));
      return { ...select.sql.compile(String(select)), fixed: Object.fromEntries(added) };
    });
    return [sql, names.map((name) => (name in writer.parameters ? writer.parameters : fixed)[name])];
  }
}
