// The return types of the hooks that several views have. `HookResult` explains the parameter `O`.
import type { HookResult } from '../../core';
import type { Awaitable, QuerySet } from '../../query';
import type { Rows } from './settings';

export type QuerysetResult<O, T> = HookResult<O, QuerySet<T>, Awaitable<Rows<T>>>;
export type FilteredResult<O, T> = HookResult<O, Promise<QuerySet<T>>, Awaitable<QuerySet<T>>>;
export type ObjectResult<O, T> = HookResult<O, Promise<T>, Awaitable<T | null | undefined>>;
