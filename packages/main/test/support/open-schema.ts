import type { Database } from 'express-cbv';
import { engines, orms, type Engine } from '../../../typeorm/test/support/engines';
import type { Orm } from './column-types';
import { openDrizzle } from './drizzle-schema';
import { openPrisma } from './prisma-schema';
import { rawDatabase, type RawDatabase } from './raw-database';
import { ddlOf, type Schema } from './schema';
import { openTypeorm } from './typeorm-schema';

const OPENERS = { typeorm: openTypeorm, drizzle: openDrizzle, prisma: openPrisma };

/** Each ORM on each database that the environment names, for `describe.each`. */
export const ormsAndEngines = orms.flatMap((orm) => engines.map((engine) => [orm, engine] as const));

export interface OpenSchema extends Pick<RawDatabase, 'url' | 'sql'> {
  readonly database: Database;
  /** The `model` of each table, by its name. */
  readonly models: Record<string, any>;
  /** The ORM's own object: a data source, a `db` or a client. */
  readonly client: any;
  /** Disconnects, and drops the database. */
  readonly close: () => Promise<void>;
}

/**
 * Creates the tables of `schema` in a new database, and opens them with `orm`. Prisma needs some seconds for a schema
 * that it has not seen.
 *
 * @example
 * const { database, models, sql, close } = await openSchema('drizzle', 'sqlite', {
 *   hall: { columns: { id: 'serial', name: 'varchar?' }, key: ['id'] },
 *   seat: {
 *     columns: { hallId: 'integer', number: 'integer' },
 *     key: ['hallId', 'number'],
 *     relations: { hall: { columns: ['hallId'], target: 'hall', inverse: 'seats' } },
 *   },
 * });
 */
export async function openSchema(orm: Orm, engine: Engine, schema: Schema): Promise<OpenSchema> {
  const { url, sql, drop } = await rawDatabase(engine);
  try {
    for (const statement of ddlOf(schema, engine)) await sql(statement);
    const opened = await OPENERS[orm](schema, engine, url);
    return { ...opened, url, sql, close: () => Promise.resolve(opened.close()).finally(drop) };
  } catch (error) {
    await drop();
    throw error;
  }
}
