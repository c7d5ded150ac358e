import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import jwt from 'jsonwebtoken';
import { z } from 'zod';

/** Without `SECRET`, tokens last only as long as the process. */
const SECRET = process.env.SECRET ?? randomBytes(32).toString('hex');

const Claims = z.object({ id: z.int() });
const deriveKey = promisify<string, string, number, Buffer>(scrypt);

export async function hashPassword(password: string, salt = randomBytes(16).toString('hex')): Promise<string> {
  return `${salt}:${(await deriveKey(password, salt, 32)).toString('hex')}`;
}

/** It takes as long without a `hash`, so that the time does not tell who has an account. */
export async function isPassword(password: string, hash: string | undefined): Promise<boolean> {
  const given = await hashPassword(password, hash?.split(':')[0]);
  return hash !== undefined && timingSafeEqual(Buffer.from(given), Buffer.from(hash));
}

export function tokenOf(userId: number): string {
  return jwt.sign({ id: userId }, SECRET, { expiresIn: '30d' });
}

/** Returns null for a token that is forged or has expired. */
export function userIdIn(token: string): number | null {
  try {
    return Claims.parse(jwt.verify(token, SECRET, { algorithms: ['HS256'] })).id;
  } catch {
    return null;
  }
}
