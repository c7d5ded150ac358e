import type { DataSource, QueryRunner } from 'typeorm';
import { withoutJit, type Raw, type RunSql, type StatementNames } from '../../../sql';
import {
  interceptQueries,
  runInTransaction,
  rejectOnceEnded,
  type Connections,
  type RawWork,
  type Work,
} from './connections';
import { runWithLogging, throughRunner } from './raw-rows';

/** The part of pg's client that is used here. */
interface PostgresClient {
  query(config: object, callback: (error: Error | null, result: { rows: Raw[] }) => void): void;
}

/**
 * Runs a statement, prepared if it has a `name`. Each row of the result is an array. With pg's own promise, V8 would
 * keep each result until a full collection.
 */
async function queryArrays(client: PostgresClient, text: string, values: unknown[], name?: string): Promise<Raw[]> {
  const outcome = await new Promise<Raw[] | Error>((resolve) => {
    client.query({ name, text, values, rowMode: 'array' }, (error, result) => {
      resolve(error ?? result.rows);
    });
  });
  if (Array.isArray(outcome)) return outcome;
  // The stack would otherwise lead to the socket, and not to the caller.
  Error.captureStackTrace(outcome);
  throw outcome;
}

/** Pooled connections to a database server. */
abstract class PooledConnections implements Connections {
  constructor(protected readonly dataSource: DataSource) {}

  read<Result>(work: Work<Result>): Promise<Result> {
    return this.withRunner(this.dataSource.createQueryRunner(this.dataSource.defaultReplicationModeForReads()), work);
  }

  readRaw<Result>(work: RawWork<Result>): Promise<Result> {
    return this.read(async (runner) => work(throughRunner(runner)));
  }

  rawIn(runner: QueryRunner): RunSql {
    return throughRunner(runner);
  }

  transact<Result>(work: Work<Result>): Promise<Result> {
    return this.withRunner(this.dataSource.createQueryRunner('master'), (runner) => this.begin(runner, work));
  }

  savepoint<Result>(outer: QueryRunner, work: Work<Result>): Promise<Result> {
    return runInTransaction(outer, work);
  }

  exact(runner: QueryRunner): QueryRunner {
    return runner;
  }

  protected abstract begin<Result>(runner: QueryRunner, work: Work<Result>): Promise<Result>;

  protected async withRunner<Result>(runner: QueryRunner, work: Work<Result>): Promise<Result> {
    try {
      return await work(runner);
    } finally {
      await runner.release();
    }
  }
}

export class PostgresConnections extends PooledConnections {
  /** The runners of transactions in which a query has failed. */
  readonly #failed = new WeakSet<QueryRunner>();

  constructor(
    dataSource: DataSource,
    private readonly names: StatementNames,
  ) {
    super(dataSource);
  }

  override readRaw<Result>(work: RawWork<Result>): Promise<Result> {
    return this.read(async (runner) => {
      const client = (await runner.connect()) as PostgresClient;
      const query = queryArrays.bind(undefined, client);
      const run: RunSql = (text, values) =>
        runWithLogging(this.dataSource, runner, [text, values], () =>
          this.names.run(text, (name) => query(text, values, name)),
        );
      const runUnprepared: RunSql = (text, values) =>
        runWithLogging(this.dataSource, runner, [text, values], () => query(text, values));
      // The transaction is on this connection, which may be a replica's.
      return await work(
        withoutJit(run, async (read) => {
          await query('BEGIN', []);
          return read(runUnprepared).finally(() => query('ROLLBACK', []));
        }),
      );
    });
  }

  override rawIn(runner: QueryRunner): RunSql {
    return (text, values) =>
      runWithLogging(this.dataSource, runner, [text, values], async () => {
        try {
          const client = (await runner.connect()) as PostgresClient;
          return await this.names.runInTransaction(text, (name) => queryArrays(client, text, values, name));
        } catch (error) {
          this.#failed.add(runner);
          throw error;
        }
      });
  }

  /** After a failed query, COMMIT rolls back but reports success. `SELECT 1` throws instead. */
  protected begin<Result>(runner: QueryRunner, work: Work<Result>): Promise<Result> {
    interceptQueries(runner, (run) =>
      run().catch((error: unknown) => {
        this.#failed.add(runner);
        throw error;
      }),
    );

    return runInTransaction(runner, async () => {
      const result = await work(runner);
      if (this.#failed.has(runner)) await runner.query('SELECT 1');
      return result;
    });
  }
}

export class MysqlConnections extends PooledConnections {
  /** Uses READ COMMITTED. Under MySQL's default, REPEATABLE READ, a write could be computed from stale rows. */
  protected begin<Result>(runner: QueryRunner, work: Work<Result>): Promise<Result> {
    const { isolationLevel = 'READ COMMITTED' } = this.dataSource.options as { isolationLevel?: 'READ COMMITTED' };
    rejectOnceEnded(runner);
    return runInTransaction(runner, work, isolationLevel);
  }

  /**
   * Reads DATE columns as strings. The driver would parse them as midnight in its `timezone`, which TypeORM then
   * formats in the time zone of the process.
   */
  protected override withRunner<Result>(runner: QueryRunner, work: Work<Result>): Promise<Result> {
    return super.withRunner(runner, async () => {
      const connection = (await runner.connect()) as { config: { dateStrings?: boolean | string[] } };
      const { config } = connection;
      if (!config.dateStrings) connection.config = { ...config, dateStrings: ['DATE'] };
      try {
        return await work(runner);
      } finally {
        connection.config = config;
      }
    });
  }
}
