import { keyOfNames, Memo } from '../src/memo';

it('makes a value once, until it is the oldest of too many', () => {
  const [memo, made] = [new Memo<string>(2), [] as string[]];
  for (const key of ['a', 'b', 'a', 'c', 'b', 'a']) memo.of(key, () => String(made.push(key)));
  expect(made).toEqual(['a', 'b', 'c', 'a']);
});

it('keeps nothing under a very long key', () => {
  const [memo, key] = [new Memo<number>(2), 'k'.repeat(5000)];
  expect([memo.of(key, () => 1), memo.of(key, () => 2)]).toEqual([1, 2]);
});

it('gives different lists of names different keys', () => {
  const lists = [[], [''], ['a', 'b'], ['ab'], ['a,b'], ['1:a1:b'], [['a', 'b']], [undefined, 'a']];
  expect(new Set(lists.map(keyOfNames)).size).toBe(lists.length);
});
