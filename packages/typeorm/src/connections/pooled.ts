import type { DataSource, QueryRunner } from 'typeorm';
import type { Raw, StatementNames } from '../../../sql';
import {
  aroundQueries,
  atomically,
  refuseAfterDeadlock,
  type Connections,
  type RawWork,
  type Work,
} from './connections';
import { logged, throughRunner } from './raw-rows';

/** The part of pg's client that is used here. */
interface PostgresClient {
  query(config: object): Promise<{ rows: Raw[] }>;
}

/** The connections of a database server, which come from a pool. */
abstract class PooledConnections implements Connections {
  constructor(protected readonly dataSource: DataSource) {}

  read<Result>(work: Work<Result>): Promise<Result> {
    return this.lend(this.dataSource.createQueryRunner(this.dataSource.defaultReplicationModeForReads()), work);
  }

  readRaw<Result>(work: RawWork<Result>): Promise<Result> {
    return this.read(async (runner) => work(throughRunner(runner)));
  }

  transact<Result>(work: Work<Result>): Promise<Result> {
    return this.lend(this.dataSource.createQueryRunner('master'), (runner) => this.begin(runner, work));
  }

  savepoint<Result>(outer: QueryRunner, work: Work<Result>): Promise<Result> {
    return atomically(outer, work);
  }

  exact(runner: QueryRunner): QueryRunner {
    return runner;
  }

  protected abstract begin<Result>(runner: QueryRunner, work: Work<Result>): Promise<Result>;

  protected async lend<Result>(runner: QueryRunner, work: Work<Result>): Promise<Result> {
    try {
      return await work(runner);
    } finally {
      await runner.release();
    }
  }
}

export class PostgresConnections extends PooledConnections {
  constructor(
    dataSource: DataSource,
    private readonly names: StatementNames,
  ) {
    super(dataSource);
  }

  override readRaw<Result>(work: RawWork<Result>): Promise<Result> {
    return this.read(async (runner) => {
      const client = (await runner.connect()) as PostgresClient;
      return await work((text, values) =>
        logged(this.dataSource, runner, [text, values], async () => {
          return (await this.names.run(text, (name) => client.query({ name, text, values, rowMode: 'array' }))).rows;
        }),
      );
    });
  }

  /** After a failed query, COMMIT rolls back and reports success. Any other statement tells the truth. */
  protected begin<Result>(runner: QueryRunner, work: Work<Result>): Promise<Result> {
    const failures: unknown[] = [];
    aroundQueries(runner, (run) =>
      run().catch((error: unknown) => {
        failures.push(error);
        throw error;
      }),
    );

    return atomically(runner, async () => {
      const result = await work(runner);
      if (failures.length > 0) await runner.query('SELECT 1');
      return result;
    });
  }
}

export class MysqlConnections extends PooledConnections {
  /** Under the default, REPEATABLE READ, a write would be worked out from rows that have since changed. */
  protected begin<Result>(runner: QueryRunner, work: Work<Result>): Promise<Result> {
    const { isolationLevel = 'READ COMMITTED' } = this.dataSource.options as { isolationLevel?: 'READ COMMITTED' };
    refuseAfterDeadlock(runner);
    return atomically(runner, work, isolationLevel);
  }

  /** The driver reads a date as midnight in its `timezone`, and TypeORM spells that in the zone of the process. */
  protected override lend<Result>(runner: QueryRunner, work: Work<Result>): Promise<Result> {
    return super.lend(runner, async () => {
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
