import { describeField } from '../src/fields';

it('reads the default of a Json field as a value, and that of a String as text', () => {
  const defaultOf = (type: string) =>
    describeField({ name: 'a', column: 'a', type, default: '{}' }, 'postgresql', 'iso', false).defaultValue;
  expect([defaultOf('Json'), defaultOf('String')]).toEqual([{}, '{}']);
});
