import { Memo, NamesMemo } from '../src/memo';

it('makes a value once, until it is the oldest of too many', () => {
  const [memo, made] = [new Memo<string>(2), [] as string[]];
  for (const key of ['a', 'b', 'a', 'c', 'b', 'a']) memo.of(key, () => String(made.push(key)));
  expect(made).toEqual(['a', 'b', 'c', 'a']);
});

it('keeps nothing under a very long key', () => {
  const [memo, key] = [new Memo<number>(2), 'k'.repeat(5000)];
  expect([memo.of(key, () => 1), memo.of(key, () => 2)]).toEqual([1, 2]);
});

it('keeps one value for each list of names', () => {
  const lists = [[], [''], ['a', 'b'], ['a'], ['b', 'a'], ['ab'], ['a,b'], ['1:a1:b'], [['a', 'b']], [undefined, 'a']];
  const memo = new NamesMemo<number>();
  const positions = [...lists.keys()];
  expect(lists.map((names, position) => memo.of(names, () => position))).toEqual(positions);
  expect(lists.map((names) => memo.of([...names], () => -1))).toEqual(positions);
});

it('keeps no very long names, and only so many', () => {
  const memo = new NamesMemo<number>();
  const long = ['k'.repeat(5000)];
  expect([memo.of(long, () => 1), memo.of(long, () => 2)]).toEqual([1, 2]);
  for (let number = 0; number < 5000; number++) memo.of([String(number)], () => number);
  expect([memo.of(['0'], () => -1), memo.of(['4999'], () => -1)]).toEqual([-1, 4999]);
});
