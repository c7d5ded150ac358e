import type { DataSource, Logger, QueryRunner } from 'typeorm';
import { announceQuery, ImproperlyConfigured, Transactions, type Awaitable } from '../../query';
import { MysqlDialect, PostgresDialect, SqliteDialect, StatementNames, type Dialect } from '../../sql';
import { aroundQueries, type Connections, type RawWork, type Work } from './connections/connections';
import { MysqlConnections, PostgresConnections } from './connections/pooled';
import { isListenedTo, throughRunner } from './connections/raw-rows';
import { SqliteConnections } from './connections/sqlite';

/** A data source, with the dialect and the connections of its kind of database. */
export class Backend {
  readonly dialect: Dialect;
  readonly transactions: Transactions<QueryRunner>;
  readonly names = new StatementNames((error) => (Object(error) as { code?: string }).code);
  readonly #connections: Connections;

  constructor(readonly dataSource: DataSource) {
    announceQueriesOf(dataSource);
    [this.dialect, this.#connections] = partsFor(dataSource, this.names, () => this.transactions.current);
    this.transactions = new Transactions({
      transact: (work) => {
        this.requireConnection();
        return this.#connections.transact((runner) => work(this.#takingTurns(runner)));
      },
      savepoint: (outer, work) => this.#connections.savepoint(outer, work),
    });
  }

  /** Reads in the caller's transaction. Outside one, it reads through `preferred`, else from a replica or the pool. */
  read<Result>(work: Work<Result>, preferred?: QueryRunner): Promise<Result> {
    this.requireConnection();
    const exactly: Work<Result> = (runner) => work(this.#connections.exact(runner));
    const runner = this.transactions.current ?? preferred;
    return runner ? exactly(runner) : this.#connections.read(exactly);
  }

  /** As `read`, for our own statements. */
  readRaw<Result>(work: RawWork<Result>): Awaitable<Result> {
    const isDirect = this.dataSource.isInitialized && !this.transactions.current && !isListenedTo(this.dataSource);
    return isDirect ? this.#connections.readRaw(work) : this.read(async (runner) => work(throughRunner(runner)));
  }

  /** Writes in a transaction of its own, or in a savepoint of the caller's. */
  write<Result>(work: Work<Result>): Promise<Result> {
    return this.transactions.run((runner) => work(this.#connections.exact(runner)));
  }

  requireConnection(): void {
    if (this.dataSource.isInitialized) return;
    throw new ImproperlyConfigured('The data source is not connected.', {
      cure: 'Await `dataSource.initialize()` before the first query.',
    });
  }

  #takingTurns(runner: QueryRunner): QueryRunner {
    aroundQueries(runner, (run) => this.transactions.turnToQuery().then(() => run()));
    return runner;
  }
}

const announcing = new WeakSet<Logger>();

/** The logger hears of every query, the app's own included, whatever `logging` is. `setOptions` may bring another. */
function announceQueriesOf(dataSource: DataSource): void {
  const listenTo = (logger: Logger): Logger => {
    if (announcing.has(logger)) return logger;
    const logQuery = logger.logQuery.bind(logger);
    logger.logQuery = (sql, ...rest): unknown => {
      announceQuery(sql);
      return logQuery(sql, ...rest);
    };
    announcing.add(logger);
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
