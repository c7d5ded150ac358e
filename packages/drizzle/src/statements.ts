import { sql as drizzleSql } from 'drizzle-orm';
import { Memo, type Awaitable } from '../../query';
import { StatementNames, type Raw } from '../../sql';
import type { Built, Client, Prepared } from './client';
import type { Driver } from './drivers';
import { toPortableParameter } from './postgres-text';

const identity = (value: unknown): unknown => value;

/** A row of libSQL is only like an array, and Drizzle passes a function that converts its binary values. */
const toArrays = (rows: ArrayLike<unknown>[], convert: typeof identity): Raw[] =>
  rows.map((row) => Array.from(row, convert));

/** Runs our SQL through Drizzle's session, so that it is logged. Returns each row as an array of driver values. */
export class Statements {
  readonly names = new StatementNames((error) => (Object(error) as { cause?: { code?: string } }).cause?.code);
  readonly #compiled = new Memo<Prepared>(200);

  /** Converts a value that no column encodes. */
  readonly parameterOf: (value: unknown) => unknown;

  constructor(private readonly driver: Driver) {
    this.parameterOf = driver.kind === 'postgres' && driver.name !== 'NodePg' ? toPortableParameter : identity;
  }

  run({ session }: Client, sql: string, given: unknown[], inTransaction: boolean): Awaitable<readonly Raw[]> {
    const params = this.parameterOf === identity ? given : given.map(this.parameterOf);
    const { kind, isSynchronous } = this.driver;
    if (isSynchronous) return this.#compile(session, sql, params).all(params) as Raw[];
    if (kind === 'sqlite')
      return session.prepareQuery({ sql, params }, undefined, 'all', true, toArrays).all() as Promise<Raw[]>;
    if (kind === 'mysql') return session.prepareQuery({ sql, params }, undefined, identity).execute() as Promise<Raw[]>;
    const query = (name?: string): Promise<Raw[]> => queryPostgres(session, sql, params, name);
    return inTransaction ? this.names.runInTransaction(sql, query) : this.names.run(sql, query);
  }

  /** Runs a statement on PostgreSQL. */
  runUnprepared({ session }: Client, sql: string, given: unknown[]): Promise<Raw[]> {
    return queryPostgres(session, sql, given.map(this.parameterOf));
  }

  /** Runs a write. On better-sqlite3, Drizzle would compile it each time. With `'all'`, its rows may be arrays. */
  write({ session }: Client, built: Built<unknown>, method: 'run' | 'all'): unknown {
    if (!this.driver.isSynchronous) return built;
    const { sql, params } = built.toSQL();
    return this.#compile(session, sql, params)[method](params);
  }

  #compile(session: Client['session'], sql: string, params: readonly unknown[]): Prepared {
    return this.#compiled.of(sql, () => {
      const placeholders = params.map((_value, index) => drizzleSql.placeholder(String(index)));
      return session.prepareQuery({ sql, params: placeholders }, undefined, 'all', true, identity);
    });
  }
}

function queryPostgres(session: Client['session'], sql: string, params: unknown[], name?: string): Promise<Raw[]> {
  return session.prepareQuery({ sql, params }, undefined, name, true, identity).execute() as Promise<Raw[]>;
}
