// The public API of `express-cbv/drizzle`.
export { drizzle, type DrizzleDatabase } from './drizzle';
export type { RowOf } from './row-types';
