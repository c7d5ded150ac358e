import { not } from '../condition';
import { FORBIDDEN_VALUES, WriteForbidden } from '../errors';
import { serializeKeyOf, type Key } from '../keys';
import { memoizeWeak } from '../memo';
import { tableIdentityOf, type Model } from '../model';
import type { Source } from '../source';
import { blameScope } from './blame';
import { hasAny, supportOf } from './key-tests';
import type { CommitChecks, Scopes } from './scopes';

export const pendingChecksOf = memoizeWeak((scopes: Scopes) => new PendingChecks(scopes));

/**
 * The rows that a request has written, and that must be within their scopes at the commit. Until then a new row may be
 * outside, as a project is before its first member is added.
 */
class PendingChecks {
  readonly #newRows = new Map<object, Set<string>>();
  readonly #databases = new Set<CommitChecks>();

  constructor(private readonly scopes: Scopes) {}

  /** Whether the request has created the row, and that has not been checked yet. */
  isNew(model: Model, key: Key): boolean {
    return this.#newRows.get(tableIdentityOf(model))?.has(serializeKeyOf(model.key, key)) ?? false;
  }

  /** Has the `written` rows checked before the commit, or now if there is no transaction. `created` are the new ones. */
  async add(table: Source, written: readonly Key[], created: readonly Key[] = []): Promise<void> {
    const { model } = table;
    if (written.length === 0 || !this.scopes.isGuarded(model)) return;
    const newRows = this.#newRows.get(tableIdentityOf(model)) ?? new Set();
    this.#newRows.set(tableIdentityOf(model), newRows);
    const names = created.map((key) => serializeKeyOf(model.key, key));
    for (const name of names) newRows.add(name);

    const check = async (): Promise<void> => {
      for (const name of names) newRows.delete(name);
      if (await hasAny(table, written, not(await this.scopes.writable(model))))
        throw blameScope(new WriteForbidden(FORBIDDEN_VALUES), this.scopes, model);
    };
    const { checks } = supportOf(table);
    if (!checks) return check();
    this.#databases.add(checks);
    checks.beforeCommit(check);
  }

  /** Checks what the current transaction or savepoint has written, without waiting for the commit. */
  async run(): Promise<void> {
    for (const database of this.#databases) await database.runChecks();
  }
}
