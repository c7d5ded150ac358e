import type { DataSource, Driver, QueryRunner } from 'typeorm';
import { foldCase } from '../../../query';
import { FOLD_CASE, Turns } from '../../../sql';
import { aroundQueries, atomically, type Connections, type Work } from './connections';
import { exactStatements, type SqliteStatement } from './sqlite-numbers';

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
  readonly #turns: Turns;
  readonly #Runner: RunnerClass;
  readonly #sharedRunner: () => QueryRunner;
  readonly #current: () => QueryRunner | undefined;
  #connection?: SqliteConnection;
  #prepareExact?: (sql: string) => SqliteStatement;

  /** `current` gives the runner of the transaction that its caller is in. */
  constructor(dataSource: DataSource, current: () => QueryRunner | undefined) {
    const driver = dataSource.driver as SqliteDriver;
    const { timeout = 5000 } = dataSource.options as { timeout?: number };
    this.#dataSource = dataSource;
    this.#driver = driver;
    this.#turns = new Turns(() => driver.databaseConnection.inTransaction, timeout);
    this.#sharedRunner = driver.createQueryRunner.bind(driver, 'master');
    this.#Runner = this.#sharedRunner().constructor as RunnerClass;
    this.#current = current;
    driver.createQueryRunner = () => current() ?? this.#sharedRunner();
  }

  read<Result>(work: Work<Result>): Promise<Result> {
    return work(this.#dataSource.createQueryRunner());
  }

  transact<Result>(work: Work<Result>): Promise<Result> {
    const connection = this.#ready();
    return this.#turns.alone(async () => {
      const runner = new this.#Runner(this.#driver);
      Object.assign(runner, { manager: this.#dataSource.createEntityManager(runner) });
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
    this.#ready();
    const exact = Object.create(runner) as QueryRunner;
    return Object.assign(exact, { getStmt: this.#prepareExact, manager: this.#dataSource.createEntityManager(exact) });
  }

  /** Prepares the connection, which is a new one each time that the data source is initialised. */
  #ready(): SqliteConnection {
    const connection = this.#driver.databaseConnection;
    if (connection === this.#connection) return connection;
    connection.function(FOLD_CASE, { deterministic: true }, (text) => text && foldCase(text));
    this.#prepareExact = exactStatements(this.#dataSource, (sql) => connection.prepare(sql));
    this.#makeWait(this.#sharedRunner());
    return (this.#connection = connection);
  }

  #makeWait(runner: QueryRunner): void {
    aroundQueries(runner, (run) => (this.#current() ? run() : this.#turns.between(run)));
  }
}
