import { writeValue } from '../../../fields';
import { andThen, compiled, isThenable, literal, memoizeWeak, type Awaitable } from '../../../query';
import type { BoundField } from './bound-field';
import type { SerializerData } from './serializer';

/** Gives the data of a row. A field that gives a promise is waited for before the next is asked. */
export type WriteRow = (row: unknown, fields: readonly BoundField[]) => Awaitable<SerializerData>;

/** A class whose fields differ by the request gets code for this many lists of them. */
const MAX_SHAPES = 8;

const shapesOf = memoizeWeak((): { fields: readonly Shape[]; write: WriteRow }[] => []);

type Shape = Pick<BoundField, 'name' | 'property'> & { readonly isShown: boolean };

/** The way to write rows by `fields`, which is made once for each list of fields that `Class` has. */
export function rowWriterOf(Class: object, fields: readonly BoundField[]): WriteRow {
  const shapes = shapesOf(Class);
  const fits = (shape: Shape, index: number): boolean => {
    const { name, property, output } = fields[index] ?? {};
    return shape.name === name && shape.property === property && shape.isShown === (output !== undefined);
  };
  const known = shapes.find((shape) => shape.fields.length === fields.length && shape.fields.every(fits));
  if (known || shapes.length >= MAX_SHAPES) return known?.write ?? writeEach;
  const shape = fields.map(({ name, property, output }) => ({ name, property, isShown: output !== undefined }));
  const write = compile(shape) ?? writeEach;
  shapes.push({ fields: shape, write });
  return write;
}

function writeEach(row: unknown, fields: readonly BoundField[], data: SerializerData = {}): Awaitable<SerializerData> {
  for (const [index, { name, output }] of fields.entries())
    if (output && isThenable((data[name] = output(row)))) return resume(row, fields, data, index);
  return data;
}

/** Goes on once the field at `index` has its value. */
function resume(
  row: unknown,
  fields: readonly BoundField[],
  data: SerializerData,
  index: number,
): Awaitable<SerializerData> {
  const { name = '' } = fields[index] ?? {};
  return andThen(data[name], (value) => writeEach(row, fields.slice(index + 1), { ...data, [name]: value }));
}

/** `writeEach`, unrolled. */
function compile(fields: readonly Shape[]): WriteRow | undefined {
  const lines = fields.map(({ name, property, isShown }, index) => {
    const field = `fields[${String(index)}]`;
    const value =
      property === undefined ? `${field}.output(row)` : `writeValue(${field}.spec, row?.[${literal(property)}])`;
    return isShown
      ? `if (isThenable(data[${literal(name)}] = ${value})) return resume(row, fields, data, ${String(index)});`
      : '';
  });
  const source = `(row, fields) => { const data = {}; ${lines.join(' ')} return data; }`;
  return compiled(source, { writeValue, isThenable, resume }) as WriteRow | undefined;
}
