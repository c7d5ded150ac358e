import { sql as drizzleSql } from 'drizzle-orm';
import { Memo, type Awaitable } from '../../query';
import { StatementNames, type Raw } from '../../sql';
import type { Client, Kind, Prepared } from './client';

const identity = (rows: unknown): unknown => rows;

/** Runs our SQL through Drizzle's session, so that it is logged. Returns each row as an array of driver values. */
export class Statements {
  readonly names = new StatementNames((error) => (Object(error) as { cause?: { code?: string } }).cause?.code);
  readonly #compiled = new Memo<Prepared>(200);

  constructor(private readonly kind: Kind) {}

  /** `mayBeNamed` must be false in a transaction, because a prepared statement that fails is retried. */
  run({ session }: Client, sql: string, params: unknown[], mayBeNamed: boolean): Awaitable<readonly Raw[]> {
    if (this.kind === 'sqlite') {
      const compile = (): Prepared => {
        const placeholders = params.map((_value, index) => drizzleSql.placeholder(String(index)));
        return session.prepareQuery({ sql, params: placeholders }, undefined, 'all', true, identity);
      };
      return this.#compiled.of(sql, compile).all(params) as Raw[];
    }
    if (this.kind === 'mysql')
      return session.prepareQuery({ sql, params }, undefined, identity).execute() as Promise<Raw[]>;
    const query = (name?: string): Promise<Raw[]> =>
      session.prepareQuery({ sql, params }, undefined, name, true, identity).execute() as Promise<Raw[]>;
    return mayBeNamed ? this.names.run(sql, query) : query();
  }
}
