import { sql as drizzleSql } from 'drizzle-orm';
import { Memo, type Awaitable } from '../../query';
import { StatementNames, type Raw } from '../../sql';
import type { Client, Kind, Prepared } from './client';

const same = (rows: unknown): unknown => rows;

/** Runs our own statements through Drizzle's session, and so its log. Each row is an array, as the driver gives it. */
export class Statements {
  readonly names = new StatementNames((error) => (Object(error) as { cause?: { code?: string } }).cause?.code);
  readonly #compiled = new Memo<Prepared>(200);

  constructor(private readonly kind: Kind) {}

  /** Only a statement outside a transaction `mayBeNamed`, since one that fails for its name is run again. */
  run({ session }: Client, sql: string, params: unknown[], mayBeNamed: boolean): Awaitable<readonly Raw[]> {
    if (this.kind === 'sqlite') {
      const compile = (): Prepared => {
        const placeholders = params.map((_value, index) => drizzleSql.placeholder(String(index)));
        return session.prepareQuery({ sql, params: placeholders }, undefined, 'all', true, same);
      };
      return this.#compiled.of(sql, compile).all(params) as Raw[];
    }
    if (this.kind === 'mysql')
      return session.prepareQuery({ sql, params }, undefined, same).execute() as Promise<Raw[]>;
    const query = (name?: string): Promise<Raw[]> =>
      session.prepareQuery({ sql, params }, undefined, name, true, same).execute() as Promise<Raw[]>;
    return mayBeNamed ? this.names.run(sql, query) : query();
  }
}
