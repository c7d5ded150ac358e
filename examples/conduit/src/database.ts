import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import Sqlite from 'better-sqlite3';
import { prisma, type PrismaDatabase } from 'express-cbv/prisma';
import { z } from 'zod';
import { PrismaClient } from './generated/client/client';

/** Opens the SQLite database in `file`, and creates the tables that it lacks. */
export function openDatabase(file: string): PrismaDatabase<PrismaClient> {
  new Sqlite(file).exec(readFileSync(join(__dirname, '../schema.sql'), 'utf8')).close();
  return prisma(new PrismaClient({ adapter: new PrismaBetterSqlite3({ url: file }) }), {
    User: {
      rules: z.object({
        email: z.email().toLowerCase(),
        username: z.string().regex(/^[\p{L}\d][\p{L}\d_.-]{0,59}$/u, 'Use up to 60 letters, digits and _.-'),
        image: z.httpUrl().or(z.literal('')).nullish(),
      }),
    },
    Article: { rules: z.object({ title: z.string().min(1).max(200) }), ordering: ['-createdAt'] },
    Tag: { rules: z.object({ name: z.string().min(1).max(40) }) },
  });
}
