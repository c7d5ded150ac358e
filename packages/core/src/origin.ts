import type { Request } from 'express';
import { hostOf } from './urls';

/**
 * Whether a browser sent `request` from a page of another origin. A request with neither header is not from a browser.
 */
export function isCrossOrigin(request: Request, trustedOrigins: readonly string[]): boolean {
  const origin = request.get('Origin');
  if (origin !== undefined && trustedOrigins.includes(origin)) return false;

  const site = request.get('Sec-Fetch-Site');
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  if (origin === undefined) return false;
  return !URL.canParse(origin) || new URL(origin).host !== hostOf(request).toLowerCase();
}

/** Whether a browser asks for a page of a trusted origin what it may send. It never adds credentials to that question. */
export function isTrustedPreflight(request: Request, trustedOrigins: readonly string[]): boolean {
  const isPreflight = request.method === 'OPTIONS' && request.get('Access-Control-Request-Method') !== undefined;
  return isPreflight && trustedOrigins.includes(request.get('Origin') ?? '');
}
