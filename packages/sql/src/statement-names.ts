import { createHash } from 'node:crypto';
import { ImproperlyConfigured, Memo } from '../../query';
import { requireAmong } from './tables/table-model';

/** A connection keeps a prepared statement until it closes, so only this many are ever named. */
const MAX_NAMES = 200;
/** A statement that is run less often would only use a name up. */
const USES_BEFORE_NAMING = 20;

/** PostgreSQL's codes for a statement that a migration may have outdated, and for a name that a pooler has lost or reused. */
const OUTDATED = /^(0A000|XX000|42)/;
const POOLED = ['26000', '42P05'];

export interface AdapterOptions {
  /** Whether frequent reads are prepared on PostgreSQL. Switch it off behind a pooler that forbids that. The default is true. */
  readonly preparedStatements?: boolean;
}

/** Whether `options` ask for prepared statements. A slip would prepare them where that is forbidden. */
export function isPreparing(options: AdapterOptions): boolean {
  requireAmong(Object.keys(options), ['preparedStatements'], 'The adapter has no option');
  const { preparedStatements = true } = options;
  if (typeof preparedStatements === 'boolean') return preparedStatements;
  throw new ImproperlyConfigured('`preparedStatements` must be true or false.');
}

/** Gives names to the frequent statements of one PostgreSQL client, which each connection then plans only once. */
export class StatementNames {
  isOn = true;
  readonly #uses = new Memo<{ count: number }>(1000);
  readonly #names = new Map<string, string>();
  #made = 0;

  /** `codeOf` finds PostgreSQL's code in an error of `query`. */
  constructor(private readonly codeOf: (error: unknown) => string | undefined) {}

  /** Runs a read, outside any transaction. Where the name is what fails, it is run again with none. */
  run<Result>(sql: string, query: (name: string | undefined) => Promise<Result>): Promise<Result> {
    const name = this.isOn ? (this.#names.get(sql) ?? this.#nameIfFrequent(sql)) : undefined;
    if (name === undefined) return query(undefined);
    return query(name).catch(async (error: unknown) => {
      const code = this.codeOf(error) ?? '';
      if (!POOLED.includes(code) && !OUTDATED.test(code)) throw error;
      // Where it fails with no name too, the name was not at fault.
      const rows = await query(undefined);
      if (POOLED.includes(code)) this.#giveUp();
      else this.#forget(sql, name);
      return rows;
    });
  }

  /** With the digest in it, a name means the same in every process that shares a pooler. */
  #nameIfFrequent(sql: string): string | undefined {
    if (this.#made >= MAX_NAMES || ++this.#uses.of(sql, () => ({ count: 0 })).count < USES_BEFORE_NAMING)
      return undefined;
    const name = `cbv_${createHash('sha256').update(sql).digest('hex').slice(0, 32)}_${String(++this.#made)}`;
    this.#names.set(sql, name);
    return name;
  }

  #giveUp(): void {
    const warning =
      'PostgreSQL has lost a prepared statement, so none is used from now on. Behind a pooler, pass `{ preparedStatements: false }` to the adapter.';
    if (this.isOn) process.emitWarning(warning, { code: 'EXPRESS_CBV_PREPARED_STATEMENTS' });
    this.isOn = false;
  }

  #forget(sql: string, name: string): void {
    if (this.#names.get(sql) === name) this.#names.delete(sql);
  }
}
