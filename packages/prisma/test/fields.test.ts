import { describeField, fromPrisma, type PrismaField } from '../src/fields';

it('reads the default of a Json field as a value, and that of a String as text', () => {
  const defaultOf = (type: string) =>
    describeField({ name: 'a', column: 'a', type, default: '{}' }, 'postgresql', 'iso', false).defaultValue;
  expect([defaultOf('Json'), defaultOf('String')]).toEqual([{}, '{}']);
});

const fieldOf = (type: string, native: string) =>
  describeField({ name: 'a', column: 'a', type, native: [native, []] }, 'postgresql', 'iso', false) as PrismaField;

it('compares XML and bit strings as text, and takes bits that are Bytes as binary', () => {
  for (const native of ['Xml', 'Bit', 'VarBit'])
    expect(fieldOf('String', native)).toMatchObject({ type: 'text', isComparedAsText: true });
  expect(fieldOf('Bytes', 'Bit').type).toBe('binary');
});

it('takes back the time that it shows for a timetz', () => {
  const field = fieldOf('DateTime', 'Timetz');
  const given = new Date('1970-01-01T04:05:06Z');
  expect(field.toWritable?.(fromPrisma(field, given))).toEqual(given);
  expect(field.toWritable?.('noon')).toBeUndefined();
});

it('reads a date that the client cannot represent as null', () => {
  expect(fromPrisma(fieldOf('DateTime', 'Date'), new Date(NaN))).toBeNull();
});

it('reads the default of a Decimal field without the noise of a float', () => {
  const field = { name: 'a', column: 'a', type: 'Decimal', default: 19.990000000000002 };
  expect(describeField(field, 'postgresql', 'iso', false).defaultValue).toBe(19.99);
});
