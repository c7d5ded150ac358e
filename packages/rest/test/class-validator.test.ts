// A serializer beside class-validator itself, and the decorators of class-transformer.
import 'reflect-metadata';
import { Exclude, Expose, Type } from 'class-transformer';
import * as v from 'class-validator';
import { memory, QuerySet } from 'express-cbv';
import { field, Serializer } from 'express-cbv/rest';
import { Random } from '../../main/test/support/random';
import { runSample } from '../../main/test/support/run-sample';
import { serveRows } from './support/api';

const serializerFor = (dataClass: any, data: unknown, settings = {}) =>
  Object.assign(new Serializer<any>(undefined, { data }), { dataClass }, settings);

describe('a serializer and class-validator', () => {
  type Decorator = (options?: v.ValidationOptions) => PropertyDecorator;
  const isEven: Decorator = (options) =>
    v.ValidateBy(
      { name: 'isEven', validator: { validate: (value) => Promise.resolve(String(value).length % 2 === 0) } },
      options,
    );
  const TYPES: Record<string, { type: Decorator; rules: Decorator[]; values: unknown[] }> = {
    text: {
      type: v.IsString,
      rules: [
        v.IsNotEmpty,
        v.IsLowercase,
        isEven,
        (o) => v.IsEmail({}, o),
        (o) => v.Length(2, 5, o),
        (o) => v.IsIn(['ab', 'Ab'], o),
        (o) => v.Matches(/^a/, o),
      ],
      values: ['a', 'ab', 'Ab', 'abcdef', 'a@example.com', '😀😀😀'],
    },
    integer: {
      type: v.IsInt,
      rules: [v.IsPositive, isEven, (o) => v.Min(2, o), (o) => v.IsDivisibleBy(3, o), (o) => v.NotEquals(3, o)],
      values: [0, -1, 2, 3, 12, 1.5],
    },
    float: {
      type: (o) => v.IsNumber({ maxDecimalPlaces: 1 }, o),
      rules: [(o) => v.Max(2, o)],
      values: [0, 1.5, 1.25, 3],
    },
    boolean: { type: v.IsBoolean, rules: [(o) => v.Equals(true, o), v.IsDefined], values: [true, false] },
  };
  // No text or number is given for another type: the manual says that those are converted.
  const STRAYS = [null, undefined, {}, [null], [{}]];

  /** Returns a class, and a function that makes an input for it together with the instance that it stands for. */
  function randomClass(random: Random, depth: number): [any, () => [data: any, instance: any]] {
    const Class = class extends Object {};
    const makers = ['a', 'b', 'c'].slice(random.below(3)).map((name, index, names) => {
      const each = random.oneIn(4);
      const { type, rules, values } = TYPES[random.pick(Object.keys(TYPES))]!;
      const [Inner, makeInner] = depth > 0 && random.oneIn(4) ? randomClass(random, depth - 1) : [];
      const other = names[(index + 1) % names.length]!;
      const validateIf = random.oneIn(6) ? (object: any) => !object[other] : undefined;
      const decorators = [
        ...(Inner
          ? [v.ValidateNested({ each }), Type(() => Inner), v.IsDefined(), v.IsObject({ each })]
          : [type({ each })]),
        ...(Inner ? [] : rules.filter(() => random.oneIn(4)).map((rule) => rule({ each, validateIf }))),
        ...(each ? [v.IsArray(), ...(random.oneIn(2) ? [v.ArrayMinSize(1), v.ArrayMaxSize(2)] : [])] : []),
        ...(random.oneIn(3) ? [v.IsOptional()] : []),
        ...(random.oneIn(3) ? [v.ValidateIf((object) => Boolean(object[other]))] : []),
      ];
      for (const decorate of decorators) decorate(Class.prototype, name);
      const twice = (value: unknown) => [value, value];
      const one = () => (makeInner ? makeInner() : twice(random.pick(values)));
      const list = () => {
        const items = Array.from({ length: random.below(4) }, one);
        return [0, 1].map((side) => items.map((item) => item[side]));
      };
      const stray = () => twice(random.pick(Inner ? [null, undefined, true] : STRAYS));
      return () => [name, random.oneIn(5) ? stray() : each === random.oneIn(12) ? one() : list()] as const;
    });
    const make = (): [any, any] => {
      const entries = makers.map((maker) => maker());
      const [data, own] = [0, 1].map((side) => Object.fromEntries(entries.map(([name, pair]) => [name, pair[side]])));
      return [data, Object.assign(new Class(), own)];
    };
    return [Class, make];
  }

  it('agree on which random inputs to random classes are valid', async () => {
    const random = new Random(Number(process.env.TEST_SEED ?? 1));
    const runs = Number(process.env.FUZZ_RUNS ?? 300);
    let validCount = 0;
    for (let run = 0; run < runs; run++) {
      const [Class, make] = randomClass(random, 2);
      for (const [data, instance] of Array.from({ length: 10 }, make)) {
        const serializer = serializerFor(Class, data);
        const isValid = await serializer.isValid();
        expect({ run, data, isValid }).toEqual({ run, data, isValid: (await v.validate(instance)).length === 0 });
        validCount += Number(isValid);
      }
    }
    expect(validCount).toBeGreaterThan(runs);
  }, 600_000);

  it.each([
    ['text for a number', [v.IsInt()], '7', true],
    ['a number for text', [v.IsString()], 7, true],
    ['text that is too long only with its spaces', [v.MaxLength(1)], ' a ', true],
    ['empty text', [v.IsString()], '', false],
    ['a missing value that no rule minds', [v.NotEquals(1)], undefined, false],
    ['null that no rule minds', [v.NotEquals(1)], null, false],
    ['one value where `each` is set', [v.IsInt({ each: true })], 7, false],
    ['text with a null character', [v.IsString()], 'a\0', false],
  ])('differ, as the manual says, on %s', async (_name, decorators, value, isValid) => {
    const Class = class extends Object {};
    for (const decorate of decorators) decorate(Class.prototype, 'value');
    const theirs = await v.validate(Object.assign(new Class(), { value }));
    expect([await serializerFor(Class, { value }).isValid(), theirs.length === 0]).toEqual([isValid, !isValid]);
  });

  it("leave a column's own limits in force while a @ValidateIf is false", async () => {
    class Gift {
      isGift!: boolean;
      @v.ValidateIf((gift) => gift.isGift) @v.IsIn(['short']) @v.IsNotEmpty() note!: string | null;
      @v.ValidateIf((gift) => gift.isGift) @v.Length(1, 9) card!: string | null;
    }
    const fields = { id: 'integer', isGift: 'boolean', note: 'text', card: 'text' } as const;
    const rows = [Object.assign(new Gift(), { id: 1, isGift: false, note: 'short' })];
    const queryset = QuerySet.from(rows, { fields, nullable: ['note', 'card'] });
    const api = serveRows({ database: memory([]) as any }, null, ['isGift', 'note'], { queryset });
    const statusOf = async (data: object) => (await api.post('/rows').send(data)).status;
    for (const note of [null, '', 'other'])
      expect([await statusOf({ isGift: false, note }), await statusOf({ isGift: true, note })]).toEqual([201, 400]);
    expect(await statusOf({ isGift: false, note: {} })).toBe(400);
    const sent = [{ isGift: true }, { isGift: true, card: null }, { isGift: false, card: null }];
    const statuses = [];
    const withCard = serveRows({ database: memory([]) as any }, null, ['isGift', 'card'], { queryset });
    for (const data of sent) statuses.push((await withCard.post('/rows').send(data)).status);
    expect(statuses).toEqual([400, 400, 201]);
  });
});

describe('while a @ValidateIf is false', () => {
  class Address {
    @v.IsString() city!: string;
    @v.IsBoolean() @Exclude({ toClassOnly: true }) isVerified = false;
  }
  class Order {
    @v.ValidateIf((order) => order.email?.trim()) @v.IsEmail() email!: string;
    @v.ValidateIf(() => false) @v.ValidateNested() @Type(() => Address) address!: Address;
  }

  it('empty text is kept, and a nested object takes only the keys of its class', async () => {
    const order = serializerFor(Order, { email: '', address: { city: [], isVerified: true, other: 1 } });
    expect([await order.isValid(), order.validatedData]).toEqual([true, { email: '', address: { city: [] } }]);
  });

  it('a value that the condition cannot read gets the error of its type', async () => {
    const order = serializerFor(Order, { email: {} });
    expect([await order.isValid(), Object.keys(order.errors)]).toEqual([false, ['email']]);
  });
});

describe('class-transformer', () => {
  class Account {
    @v.IsString() name!: string;
    @v.IsString() @Exclude({ toPlainOnly: true }) password!: string;
    @v.IsString() @Exclude({ toClassOnly: true }) role = 'user';
    @v.IsString() @Expose({ groups: ['staff'] }) @Exclude() token = 'own';
  }
  const SENT = { name: 'a', password: 'b', role: 'admin', token: 'theirs' };
  const STORED = { name: 'a', password: 'b', role: 'user', token: 'own' };

  it('keeps what is excluded out of the input or the output, also in a nested class', async () => {
    class Signup {
      @v.ValidateNested() @Type(() => Account) account!: Account;
    }
    for (const [Class, wrap] of [
      [Account, (value: object) => value],
      [Signup, (account: object) => ({ account })],
    ] as const) {
      const serializer = serializerFor(Class, wrap(SENT));
      await serializer.isValid({ raiseException: true });
      expect([serializer.validatedData, await serializer.data]).toEqual([
        wrap(STORED),
        wrap({ name: 'a', role: 'user' }),
      ]);
    }
  });

  it('does not show an excluded field of a model that is listed, unless it says so', async () => {
    const queryset = [Object.assign(new Account(), { id: 1 }, STORED)];
    const shown = async (...fields: unknown[]) =>
      (await serveRows({ database: memory([]) as any }, null, fields, { queryset }).get('/rows/1')).body;
    expect(await shown('name', 'password', 'token', { secret: field({ source: 'token' }) })).toEqual({ name: 'a' });
    expect(await shown({ token: field({ writeOnly: false }) })).toEqual({ token: 'own' });
  });

  it('keeps the excluded values of a nested object in an update', async () => {
    class Profile {
      @v.ValidateNested() @Type(() => Account) account!: Account;
    }
    const stored = { account: { ...STORED, role: 'admin' } };
    const serializer = Object.assign(new Serializer<any>(stored, { data: { account: { name: 'c' } } }), {
      dataClass: Profile,
    });
    expect([await serializer.isValid(), serializer.validatedData]).toEqual([
      true,
      { account: { ...stored.account, name: 'c' } },
    ]);
  });

  it('shows only the exposed properties of an excluded class', async () => {
    @Exclude()
    class Card {
      @v.IsString() @Expose() holder!: string;
      @v.IsString() number!: string;
    }
    const serializer = Object.assign(new Serializer<any>({ holder: 'a', number: '1' }), { dataClass: Card });
    expect(await serializer.data).toEqual({ holder: 'a' });
  });

  it('converts by @Type, and picks a subtype by its discriminator', async () => {
    class Pet {
      @v.IsString() name!: string;
    }
    class Cat extends Pet {
      @v.IsInt() lives!: number;
    }
    class Home {
      @v.IsArray() @Type(() => Number) floors!: number[];
      @v.ValidateNested({ each: true })
      @Type(() => Pet, { discriminator: { property: 'kind', subTypes: [{ name: 'cat', value: Cat }] } })
      pets!: Pet[];
    }
    const pets = [{ kind: 'cat', name: 'a', lives: 9 }, { name: 'b' }];
    const home = serializerFor(Home, { floors: ['1'], pets });
    await home.isValid({ raiseException: true });
    expect(home.validatedData.pets.map((pet: object) => pet.constructor)).toEqual([Cat, Pet]);
    expect(await home.data).toEqual({ floors: [1], pets });
    expect(await serializerFor(Home, { floors: [], pets: [{ kind: 'Cat', name: 'a' }] }).isValid()).toBe(false);
    const wrong = serializerFor(Home, { floors: [], pets: [{ kind: 'cat', name: 'a' }] });
    expect([await wrong.isValid(), wrong.errors]).toEqual([
      false,
      { pets: { 0: { lives: ['This field is required.'] } } },
    ]);
  });
});

describe('emitDecoratorMetadata', () => {
  const CODE = `import { IsDefined, IsString, ValidateNested } from 'class-validator';
    export class Address { @IsString() city!: string; }
    export class Visit { @IsDefined() guests!: number; }
    export class Contact { @ValidateNested() address!: Address; }`;

  it('gives the types that no decorator states', async () => {
    const { Visit, Contact, Address } = runSample(CODE, {}, { emitDecoratorMetadata: true });
    const [visit, contact] = [
      serializerFor(Visit, { guests: '2' }),
      serializerFor(Contact, { address: { city: 'Oslo' } }),
    ];
    expect([await visit.isValid(), await contact.isValid()]).toEqual([true, true]);
    expect([visit.validatedData.guests, contact.validatedData.address.constructor]).toEqual([2, Address]);
  });

  it('is not needed, except to find a nested class that nothing else names', async () => {
    const { Visit, Contact } = runSample(CODE);
    const visit = serializerFor(Visit, { guests: '2' });
    expect([await visit.isValid(), visit.validatedData.guests]).toEqual([true, '2']);
    await expect(serializerFor(Contact, { address: {} }).isValid()).rejects.toThrow(
      'its class is not known at run time',
    );
  });
});
