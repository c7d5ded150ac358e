import type { Request } from 'express';

/** Whether the request asks for what is at its URL. */
export function isRead({ method }: Request): boolean {
  return method === 'GET' || method === 'HEAD';
}

/** Whether the method changes nothing. */
export function isSafe(request: Request): boolean {
  return isRead(request) || request.method === 'OPTIONS';
}
