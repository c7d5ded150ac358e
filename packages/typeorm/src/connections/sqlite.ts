import type { DataSource, Driver, QueryRunner } from 'typeorm';
import { foldCase, type Awaitable } from '../../../query';
import { FOLD_CASE, Mutex, type Raw } from '../../../sql';
import { aroundQueries, atomically, type Connections, type RawWork, type Work } from './connections';
import { logged, throughRunner } from './raw-rows';
import { exactStatements, type ExactStatements, type SqliteStatement } from './sqlite-numbers';

/** The part of better-sqlite3's connection that is used here. */
interface SqliteConnection {
  readonly inTransaction: boolean;
  exec(sql: string): unknown;
  prepare(sql: string): SqliteStatement;
  function(name: string, options: { deterministic: boolean }, body: (text: string | null) => string | null): unknown;
}

type SqliteDriver = Driver & { databaseConnection: SqliteConnection };
type RunnerClass = new (driver: Driver) => QueryRunner;

/**
 * TypeORM has one runner for SQLite, which the whole app shares. Each of our transactions gets another, and the
 * shared one is made to wait while it is open, so the app's direct use of the ORM is safe from it too.
 */
export class SqliteConnections implements Connections {
  readonly #dataSource: DataSource;
  readonly #driver: SqliteDriver;
  readonly #mutex: Mutex;
  readonly #Runner: RunnerClass;
  readonly #sharedRunner: () => QueryRunner;
  readonly #current: () => QueryRunner | undefined;
  #statements?: ExactStatements & { readonly connection: SqliteConnection };

  /** `current` gives the runner of the transaction that its caller is in. */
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
    const { arrays } = this.#ready();
    return work((sql, parameters) =>
      this.#mutex.isHeld
        ? throughRunner(this.exact(runner))(sql, parameters)
        : logged(this.#dataSource, runner, [sql, parameters], () => arrays(sql).all(parameters) as unknown as Raw[]),
    );
  }

  transact<Result>(work: Work<Result>): Promise<Result> {
    const { connection } = this.#ready();
    return this.#mutex.alone(async () => {
      const runner = new this.#Runner(this.#driver);
      Object.assign(runner, { manager: this.#dataSource.createEntityManager(runner) });
      beginImmediately(runner);
      try {
        return await atomically(runner, work);
      } finally {
        if (connection.inTransaction) connection.exec('ROLLBACK');
        // A manager that the app has kept must not write into the transaction of another request.
        this.#makeWait(runner);
      }
    });
  }

  savepoint<Result>(outer: QueryRunner, work: Work<Result>): Promise<Result> {
    return atomically(outer, work);
  }

  exact(runner: QueryRunner): QueryRunner {
    const { objects } = this.#ready();
    const exact = Object.create(runner) as QueryRunner;
    return Object.assign(exact, { getStmt: objects, manager: this.#dataSource.createEntityManager(exact) });
  }

  /** Prepares the connection, which is a new one each time that the data source is initialised. */
  #ready(): ExactStatements & { readonly connection: SqliteConnection } {
    const connection = this.#driver.databaseConnection;
    if (connection === this.#statements?.connection) return this.#statements;
    connection.function(FOLD_CASE, { deterministic: true }, (text) => text && foldCase(text));
    this.#makeWait(this.#sharedRunner());
    return (this.#statements = { connection, ...exactStatements(this.#dataSource, (sql) => connection.prepare(sql)) });
  }

  #makeWait(runner: QueryRunner): void {
    aroundQueries(runner, (run) => (this.#current() ? run() : this.#mutex.between(run)));
  }
}

/** A transaction that has begun by reading cannot wait for another process that writes: SQLite fails it at once. */
function beginImmediately(runner: QueryRunner): void {
  aroundQueries(runner, (run, sql) => run(sql === 'BEGIN TRANSACTION' ? 'BEGIN IMMEDIATE TRANSACTION' : sql));
}
