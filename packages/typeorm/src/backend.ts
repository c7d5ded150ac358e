import type { DataSource, Logger, QueryRunner } from 'typeorm';
import { announceQuery, ImproperlyConfigured, Transactions, type Awaitable, type CommitChecks } from '../../query';
import {
  MysqlDialect,
  PostgresDialect,
  SqliteDialect,
  StatementNames,
  WriteLog,
  type ConstraintNames,
  type Dialect,
  type DriverError,
  type RunSql,
} from '../../sql';
import { interceptQueries, type Connections, type RawWork, type Work, type Written } from './connections/connections';
import { MysqlConnections, PostgresConnections } from './connections/pooled';
import { hasQuerySubscribers, hasReadSubscribers, throughRunner } from './connections/raw-rows';
import { SqliteConnections } from './connections/sqlite';

/** Wraps a data source with the dialect and the connection handling for its database. */
export class Backend {
  readonly dialect: Dialect;
  readonly transactions: Transactions<QueryRunner>;
  readonly driverErrorOf = driverErrorOf;
  readonly names = new StatementNames((error) => (Object(error) as { code?: string }).code);
  readonly #connections: Connections;
  readonly #logs = new WeakMap<QueryRunner, WriteLog>();

  constructor(readonly dataSource: DataSource) {
    announceQueriesOf(dataSource);
    [this.dialect, this.#connections] = partsFor(dataSource, this.names, () => this.transactions.current);
    this.transactions = new Transactions({
      transact: (work) => {
        this.requireConnection();
        const log = new WriteLog(driverErrorOf);
        return log.explaining((committing) =>
          this.#connections.transact(async (runner) => {
            this.#logs.set(runner, log);
            const result = await work(this.#serializeQueries(runner));
            committing();
            return result;
          }),
        );
      },
      savepoint: (outer, work) => this.#connections.savepoint(outer, work),
    });
  }

  get checks(): CommitChecks {
    return this.transactions;
  }

  get isOpen(): boolean {
    return this.transactions.current !== undefined;
  }

  /** Runs `work` in a new transaction, or in a savepoint of the current one. */
  run<Result>(work: () => Awaitable<Result>): Promise<Result> {
    return this.transactions.run(() => work());
  }

  /** Records a write of the current transaction, to explain an error at its commit. */
  noteWrite(model: ConstraintNames, isDelete: boolean): void {
    const runner = this.transactions.current;
    if (runner) this.#logs.get(runner)?.add(model, isDelete);
  }

  /** Calls `work` with the runner of the current transaction. Outside one, uses `preferred`, a replica or the pool. */
  withRunner<Result>(work: Work<Result>, preferred?: QueryRunner): Promise<Result> {
    this.requireConnection();
    const exactly: Work<Result> = (runner) => work(this.#connections.exact(runner));
    const runner = this.transactions.current ?? preferred;
    return runner ? exactly(runner) : this.#connections.read(exactly);
  }

  /** Runs a write of our own SQL. */
  async execute(statement: Parameters<RunSql>): Promise<Written> {
    const { current: runner, mustWait } = this.transactions;
    const isDirect = runner && !mustWait && !hasQuerySubscribers(this.dataSource);
    const written = isDirect ? this.#connections.writeIn?.(runner, statement) : undefined;
    return await (written ?? this.withRunner((exact) => exact.query(...statement, true)));
  }

  /** Like `withRunner`, for SQL that we generate ourselves. */
  readRaw<Result>(work: RawWork<Result>): Awaitable<Result> {
    if (!this.dataSource.isInitialized || hasReadSubscribers(this.dataSource))
      return this.withRunner(async (runner) => work(throughRunner(runner)));
    return this.transactions.current ? work(this.#runInTransaction) : this.#connections.readRaw(work);
  }

  /** The transaction may have ended by the time that a later statement of a read has its turn. */
  readonly #runInTransaction: RunSql = (sql, parameters) => {
    const { transactions } = this;
    if (transactions.mustWait) return transactions.turnToQuery().then(() => this.#runInTransaction(sql, parameters));
    const runner = transactions.current;
    return runner ? this.#connections.rawIn(runner)(sql, parameters) : this.readRaw((run) => run(sql, parameters));
  };

  requireConnection(): void {
    if (this.dataSource.isInitialized) return;
    throw new ImproperlyConfigured('The data source is not connected.', {
      cure: 'Await `dataSource.initialize()` before the first query.',
    });
  }

  #serializeQueries(runner: QueryRunner): QueryRunner {
    interceptQueries(runner, (run) =>
      this.transactions.mustWait ? this.transactions.turnToQuery().then(() => run()) : run(),
    );
    return runner;
  }
}

/** Extracts the driver's error from TypeORM's. */
function driverErrorOf(error: unknown): DriverError {
  return (Object(error) as { driverError?: DriverError }).driverError ?? (Object(error) as DriverError);
}

const hookedLoggers = new WeakSet<Logger>();

/**
 * Hooks the logger, which receives every query (including the app's own) regardless of the `logging` option. The
 * property is intercepted because `setOptions` can replace the logger.
 */
function announceQueriesOf(dataSource: DataSource): void {
  const listenTo = (logger: Logger): Logger => {
    if (hookedLoggers.has(logger)) return logger;
    const logQuery = logger.logQuery.bind(logger);
    logger.logQuery = (sql, ...rest): unknown => {
      announceQuery(sql);
      return logQuery(sql, ...rest);
    };
    hookedLoggers.add(logger);
    return logger;
  };
  let current = listenTo(dataSource.logger);
  Object.defineProperty(dataSource, 'logger', {
    get: () => current,
    set: (logger: Logger) => (current = listenTo(logger)),
  });
}

function partsFor(
  dataSource: DataSource,
  names: StatementNames,
  current: () => QueryRunner | undefined,
): [Dialect, Connections] {
  const { type } = dataSource.options;
  if (type === 'postgres') return [new PostgresDialect(), new PostgresConnections(dataSource, names)];
  if (type === 'mysql' || type === 'mariadb') return [new MysqlDialect(), new MysqlConnections(dataSource)];
  if (type === 'better-sqlite3') return [new SqliteDialect(), new SqliteConnections(dataSource, current)];
  throw new ImproperlyConfigured(`typeorm() does not know the database type "${type}".`, {
    cure: 'Use postgres, mysql, mariadb or better-sqlite3.',
  });
}
