import type { DataSource, Driver, QueryRunner } from 'typeorm';
import type { Awaitable } from '../../../query';
import { Mutex, registerFunctions, transactionEnded, type FunctionHost, type Raw, type RunSql } from '../../../sql';
import {
  interceptQueries,
  runInTransaction,
  type Connections,
  type RawWork,
  type Work,
  type Written,
} from './connections';
import { hasQuerySubscribers, runWithLogging, throughRunner } from './raw-rows';
import { exactStatements, type ExactStatements, type SqliteStatement } from './sqlite-numbers';

/** The part of better-sqlite3's connection that is used here. */
interface SqliteConnection extends FunctionHost {
  readonly inTransaction: boolean;
  exec(sql: string): unknown;
  prepare(sql: string): SqliteStatement;
}

/** The prepared statements of one connection. */
interface Statements extends ExactStatements {
  readonly connection: SqliteConnection;
  /** TypeORM's own cache, which the runners of all transactions share. */
  readonly stmtCache: Map<string, unknown>;
}

/** The statements that TypeORM sends for every transaction and savepoint that succeeds. */
const CONTROL = /^(BEGIN IMMEDIATE TRANSACTION|COMMIT|(RELEASE )?SAVEPOINT typeorm_\d+)$/;

type SqliteDriver = Driver & { databaseConnection: SqliteConnection };
type RunnerClass = new (driver: Driver) => QueryRunner;

/**
 * TypeORM shares one SQLite runner across the whole app. Each of our transactions gets its own runner, and the shared
 * one waits while it is open. This also isolates the app's direct ORM queries from our transactions.
 */
export class SqliteConnections implements Connections {
  readonly #dataSource: DataSource;
  readonly #driver: SqliteDriver;
  readonly #mutex: Mutex;
  readonly #Runner: RunnerClass;
  readonly #sharedRunner: () => QueryRunner;
  readonly #current: () => QueryRunner | undefined;
  #statements?: Statements;

  /** `current` returns the runner of the current transaction. */
  constructor(dataSource: DataSource, current: () => QueryRunner | undefined) {
    const driver = dataSource.driver as SqliteDriver;
    const { timeout = 5000 } = dataSource.options as { timeout?: number };
    this.#dataSource = dataSource;
    this.#driver = driver;
    this.#mutex = new Mutex(() => driver.databaseConnection.inTransaction, timeout);
    this.#sharedRunner = driver.createQueryRunner.bind(driver, 'master');
    this.#Runner = this.#sharedRunner().constructor as RunnerClass;
    this.#current = current;
    driver.createQueryRunner = () => current() ?? this.#sharedRunner();
  }

  read<Result>(work: Work<Result>): Promise<Result> {
    return work(this.#dataSource.createQueryRunner());
  }

  readRaw<Result>(work: RawWork<Result>): Awaitable<Result> {
    const runner = this.#sharedRunner();
    const run = this.rawIn(runner);
    return work((sql, parameters) => (this.#mutex.isHeld ? throughRunner(this.exact(runner)) : run)(sql, parameters));
  }

  rawIn(runner: QueryRunner): RunSql {
    const { arrays } = this.#ready();
    return (sql, parameters) =>
      runWithLogging(
        this.#dataSource,
        runner,
        [sql, parameters],
        () => arrays(sql).all(parameters) as unknown as Raw[],
      );
  }

  writeIn(runner: QueryRunner, statement: Parameters<RunSql>): Awaitable<Written> | undefined {
    return this.#ready().connection.inTransaction ? this.#write(runner, statement) : undefined;
  }

  transact<Result>(work: Work<Result>): Promise<Result> {
    const { connection, stmtCache } = this.#ready();
    return this.#mutex.runExclusive(async () => {
      const runner = new this.#Runner(this.#driver);
      Object.assign(runner, { stmtCache, manager: this.#dataSource.createEntityManager(runner) });
      let isWorking = false;
      // A trigger or a conflict clause can roll back the transaction. SQLite would commit each later write by itself.
      this.#control(runner, () => isWorking && runner.isTransactionActive && !connection.inTransaction);
      try {
        return await runInTransaction(runner, () => {
          isWorking = true;
          return work(runner);
        });
      } finally {
        isWorking = false;
        if (connection.inTransaction) connection.exec('ROLLBACK');
        // If the app keeps this manager, it must not write into another request's transaction later.
        this.#waitForTransactions(runner);
      }
    });
  }

  savepoint<Result>(outer: QueryRunner, work: Work<Result>): Promise<Result> {
    return runInTransaction(outer, work);
  }

  exact(runner: QueryRunner): QueryRunner {
    const { objects } = this.#ready();
    const exact = Object.create(runner) as QueryRunner;
    return Object.assign(exact, { getStmt: objects, manager: this.#dataSource.createEntityManager(exact) });
  }

  /** Sets up the connection on first use. The data source opens a new one each time it is initialized. */
  #ready(): Statements {
    const connection = this.#driver.databaseConnection;
    if (connection === this.#statements?.connection) return this.#statements;
    registerFunctions(connection);
    this.#waitForTransactions(this.#sharedRunner());
    const exact = exactStatements(this.#dataSource, (sql) => connection.prepare(sql));
    return (this.#statements = { ...exact, connection, stmtCache: new Map() });
  }

  #write(runner: QueryRunner, [sql, parameters]: Parameters<RunSql>): Awaitable<Written> {
    return runWithLogging(this.#dataSource, runner, [sql, parameters], () => {
      const statement = this.#ready().objects(sql);
      return statement.reader
        ? { records: statement.all(parameters) }
        : { records: [], affected: statement.run(parameters).changes };
    });
  }

  /** Sends the `CONTROL` statements of `runner` to the driver, and refuses others while `hasEnded`. */
  #control(runner: QueryRunner, hasEnded: () => boolean): void {
    interceptQueries(runner, async (run, given) => {
      if (hasEnded() && !given.startsWith('ROLLBACK')) throw transactionEnded(undefined);
      // A transaction that starts by reading fails at once if another process is writing, so it takes the write lock.
      const sql = given === 'BEGIN TRANSACTION' ? 'BEGIN IMMEDIATE TRANSACTION' : given;
      const isDirect = CONTROL.test(sql) && !hasQuerySubscribers(this.#dataSource);
      return isDirect ? (this.#write(runner, [sql, []]) as never) : await run(sql);
    });
  }

  #waitForTransactions(runner: QueryRunner): void {
    interceptQueries(runner, (run) => (this.#current() ? run() : this.#mutex.runShared(run)));
  }
}
