import type { Database } from 'express-cbv';

interface Row {
  readonly id: number;
}

/** The body of `POST /__reset`. A book refers to other rows by their ids. */
export interface Data {
  readonly users: readonly Row[];
  readonly publishers: readonly Row[];
  readonly authors: readonly Row[];
  readonly books: readonly (Row & {
    publisher: number;
    authors: number[];
    owner: number | null;
    reviewedAt: string | null;
  })[];
}

/** A database whose rows can all be replaced. The next id of each table is then its highest plus one. */
export interface Store {
  readonly database: Database;
  reset(data: Data): Promise<void> | void;
}
