import { setTimeout as delay } from 'node:timers/promises';
import { Transactions } from 'express-cbv/adapter';

const transactionsOf = () =>
  new Transactions<string>({ transact: (work) => work('open'), savepoint: (outer, work) => work(outer) });

it('carries a transaction that begins while timers are fake', async () => {
  const transactions = transactionsOf();
  await transactions.run(() => undefined);
  const waited = delay(1300);
  jest.useFakeTimers();
  const slow = transactions.run(() => waited.then(() => transactions.current));
  jest.useRealTimers();
  expect(await slow).toBe('open');
});

describe('once other transactions have long ended', () => {
  it.concurrent('one that is still open is carried', async () => {
    const transactions = transactionsOf();
    await transactions.run(() => undefined);
    const slow = transactions.run(() => delay(1300).then(() => transactions.current));
    await transactions.run(() => undefined);
    expect(await slow).toBe('open');
  });

  it.concurrent('a new one is carried, and only within itself', async () => {
    const transactions = transactionsOf();
    await transactions.run(() => undefined);
    await delay(1200);
    const seen = () => delay(20).then(() => transactions.current);
    expect(await Promise.all([seen(), transactions.run(seen), seen()])).toEqual([undefined, 'open', undefined]);
  });

  it.concurrent('work that has outlived a failure still cannot write', async () => {
    const transactions = transactionsOf();
    let late;
    const failing = transactions.run(() => {
      late = delay(1300).then(() => transactions.run(() => undefined));
      throw new Error('Failed');
    });
    await expect(failing).rejects.toThrow('Failed');
    await transactions.run(() => undefined);
    await expect(late).rejects.toThrow('rolled back');
  });
});
