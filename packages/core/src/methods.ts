import type { Request } from 'express';

export const HTTP_METHOD_NAMES = Object.freeze(['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'trace']);

/** Whether the method is GET or HEAD. */
export function isRead({ method }: Request): boolean {
  return method === 'GET' || method === 'HEAD';
}

/** Whether the method changes nothing. */
export function isSafe(request: Request): boolean {
  return isRead(request) || request.method === 'OPTIONS';
}
