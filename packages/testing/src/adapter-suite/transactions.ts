import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import type { Database } from '../../../query';
import { column, type Tests } from './shop';

/** `isIsolated` is whether the writes of an open transaction are hidden from others. */
export function transactionTests(isIsolated: boolean): Tests {
  return {
    async 'holds a transaction across await, and nests it by savepoint'({ database, Book, add }) {
      await undone(database, async () => {
        await add('Book', { title: 'A' });
        await delay(5);
        await undone(database, () => add('Book', { title: 'B' }));
        await add('Book', { title: 'C' });
        assert.deepEqual(await column(Book), ['A', 'C']);
      });
      assert.equal(await Book.count(), 0);
    },

    async 'stores nothing from a branch that goes on after a rollback'({ database, Book, add }) {
      const stragglers: Promise<unknown>[] = [];
      await undone(database, () =>
        stragglers.push(
          assert.rejects(
            delay(100).then(() => add('Book', {})),
            /rolled back/,
          ),
        ),
      );
      await Promise.all(stragglers);
      assert.equal(await Book.count(), 0);
    },

    async 'runs onCommit only after the outermost commit'({ database, Book, add }) {
      const ran: unknown[] = [];
      const note = (name: string) => (): void => {
        database.onCommit(async () => ran.push(name, await Book.count()));
      };
      await undone(database, note('rolled back'));
      await database.transaction(async () => {
        await database.transaction(note('kept'));
        await undone(database, note('savepoint rolled back'));
        await add('Book', {});
        assert.equal(ran.length, 0);
      });
      assert.deepEqual(ran, ['kept', 1]);
    },

    async "loses no other request's rows when it rolls back"({ database, Book, add }) {
      const requests = [0, 1, 2, 3, 4, 5].flatMap((index) => [
        undone(database, () => add('Book', { title: 'lost' }).then(() => delay(5))),
        delay(index * 3).then(() => database.transaction(() => add('Book', { title: 'kept' }))),
        delay(index * 4).then(() => add('Book', { title: 'kept' })),
        delay(index * 4).then(async () => {
          if (isIsolated) assert.equal(await Book.filter({ title: 'lost' }).count(), 0);
        }),
      ]);
      await Promise.all(requests);
      assert.deepEqual(await column(Book), Array(12).fill('kept'));
    },
  };
}

/** Runs `work` in a transaction that is then rolled back. */
function undone(database: Database, work: () => unknown): Promise<void> {
  const transaction = database.transaction(async () => {
    await work();
    throw new Error('undo');
  });
  return assert.rejects(transaction, { message: 'undo' });
}
