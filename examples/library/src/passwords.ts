import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

const derive = promisify<string, string, number, Buffer>(scrypt);

export async function hashPassword(password: string, salt = randomBytes(16).toString('hex')): Promise<string> {
  return `scrypt:${salt}:${(await derive(password, salt, 32)).toString('hex')}`;
}

/** It takes as long when there is no hash, so that the time does not tell which names exist. */
export async function isPassword(password: string, hash = ''): Promise<boolean> {
  const [given, stored] = [Buffer.from(await hashPassword(password, hash.split(':')[1])), Buffer.from(hash)];
  return given.length === stored.length && timingSafeEqual(given, stored);
}
