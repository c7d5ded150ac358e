// Random rows and querysets, from a seed.
import { Q } from '../../../query';
import { FIELDS, RELATIONS, type ModelName } from './shop';

const TEXTS = [
  '',
  ' ',
  'a',
  'A',
  'a ',
  'ab',
  'Ab%',
  'a_b',
  'a\\b',
  '!',
  "o'",
  '?',
  ':cbv1',
  '$1',
  '.*',
  '[a]',
  'é',
  'É',
  'e',
  'ß',
  'ẞ',
  'ss',
].concat(['ΟΔΟΣ', 'οδος', 'ı', 'İ', 'i', '𐐀', '𐐨', '😀', '😁', 'ｚ', '日本', 'a\nb']);
const INSTANTS = [
  '2019-12-31T23:59:59.999Z',
  '2020-01-01T00:00:00.000Z',
  '2020-06-30T23:30:00.000Z',
  '2020-07-01T00:30:00.001Z',
  '2020-12-31T12:30:00.000Z',
];

const VALUES = {
  integer: [-1, 0, 1, 2, 3, 96, 2147483647],
  decimal: ['-0.50', '0.00', '9.99', '10.00', '12.50', '100.00'],
  bigint: ['-5', '7', '9007199254740992', '9007199254740993', '9223372036854775807'],
  float: [-1.5, 0, 0.1, 0.30000000000000004, 1e21],
  boolean: [true, false],
  date: ['1999-12-31', '2020-01-01', '2020-02-29', '2020-12-31', '2021-01-01'],
  instant: INSTANTS.map((iso) => new Date(iso)),
};

/** Values that no row has, many of which a database would reject. */
const ODD = {
  integer: ['96', 1.5, 2 ** 40, '99999999999999999999999', 'abc', NaN],
  decimal: ['12.5', 9.99, '9.989999', '1e2', '1e30', 'abc'],
  bigint: [7, 9007199254740993n, '9007199254740994', '-99999999999999999999', '1.5'],
  float: ['0.1', 0.3, 1e300, 'abc'],
  boolean: ['true', 'maybe'],
  date: ['2021-02-30', '0001-01-01', '9999-12-31', new Date(Date.UTC(2020, 0, 1, 23))],
  instant: ['2020-01-01T01:00:00+01:00', '2020-01-01', 'noon', new Date(8e15), new Date(-8e15)],
  text: ['a\0', '\ud800', 5],
};

const PATTERNS = [
  '__iexact',
  '__contains',
  '__icontains',
  '__startswith',
  '__istartswith',
  '__endswith',
  '__iendswith',
];
const PARTS = [1, 6, 7, 12, 30, 31, 2019, 2020, 99999];

type Type = keyof typeof ODD;
type Lookup = [name: string, value: unknown];

export interface Plan {
  readonly model: ModelName;
  readonly condition: object;
  readonly ordering: readonly string[];
  readonly slice: readonly [number, number | undefined];
  readonly include: readonly string[];
}

export class Random {
  constructor(private state: number) {}

  /** Returns an integer from 0 up to, but not including, `end`. */
  below(end: number): number {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * end);
  }

  among<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  upTo<Item>(max: number, make: () => Item): Item[] {
    return Array.from({ length: this.below(max + 1) }, make);
  }

  orNull(value: unknown): unknown {
    return this.below(4) === 0 ? null : value;
  }

  value(type: Type): unknown {
    return type === 'text' ? this.upTo(2, () => this.among(TEXTS)).join('') : this.among<unknown>(VALUES[type]);
  }

  plan(): Plan {
    const model = this.among(['Book', 'Book', 'Author', 'Publisher'] as const);
    const names = [
      ...Object.keys(FIELDS[model]),
      ...(model === 'Book' ? ['publisher', 'publisher__name', 'publisher__email'] : []),
    ];
    return {
      model,
      condition: this.#condition(model, 2),
      ordering: this.upTo(3, () => this.among(['', '-']) + this.among(names)),
      slice: [this.below(5), this.among([undefined, this.below(21)])],
      include: Object.keys(RELATIONS[model]).filter(() => this.below(2)),
    };
  }

  #condition(model: ModelName, depth: number): object {
    const part = (): object => this.#condition(model, depth - 1);
    const kind = depth > 0 ? this.below(6) : -1;
    if (kind === 0) return Q.or(...this.upTo(3, part));
    if (kind === 1) return Q.and(...this.upTo(2, part));
    if (kind === 2) return Q.not(part());
    return Object.fromEntries([this.#lookup(model, 2), ...this.upTo(1, () => this.#lookup(model, 2))]);
  }

  #lookup(model: ModelName, hops: number): Lookup {
    const under = (start: string, [rest, value]: Lookup): Lookup => [start + rest, value];
    const [relation, target] = this.among(Object.entries(RELATIONS[model]));
    if (hops > 0 && this.below(2))
      return this.below(2)
        ? under(relation, this.#test('integer'))
        : under(`${relation}__`, this.#lookup(target, hops - 1));
    const [name, type] = this.among(Object.entries(FIELDS[model]));
    return under(name, this.#test(type));
  }

  #test(type: Type): Lookup {
    const value = (): unknown => (this.below(5) === 0 ? this.among<unknown>(ODD[type]) : this.value(type));
    const tests: Lookup[] = [
      [this.among(['', '__gt', '__gte', '__lt', '__lte']), value()],
      ['__in', this.upTo(3, () => this.orNull(value()))],
      ['__range', [value(), value()]],
      ['__isnull', this.value('boolean')],
      ['', null],
    ];
    if (type === 'text' && this.below(2)) return [this.among(PATTERNS), this.among(TEXTS)];
    if (type === 'decimal' || type === 'bigint' || type === 'date')
      tests.push([this.among(PATTERNS), this.among(['0', '.50', '-', '93'])]);
    if (type === 'date' || type === 'instant')
      tests.push(
        [this.among(['__year', '__year__gt', '__year__lte']), this.among(PARTS)],
        [this.among(['__month', '__day', '__day__lt']), this.among(PARTS)],
        [this.among(['__month__in', '__year__in']), this.upTo(3, () => this.among(PARTS))],
      );
    return this.among(tests);
  }
}
