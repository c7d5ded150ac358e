import 'reflect-metadata';
import { Type } from 'class-transformer';
import {
  ArrayMaxSize,
  IsBoolean,
  IsDate,
  IsEmail,
  IsEnum,
  IsInt,
  IsNotEmpty,
  IsOptional,
  IsString,
  Length,
  Max,
  Min,
  Validate,
  ValidateIf,
  ValidateNested,
  ValidatorConstraint,
  type ValidationArguments,
} from 'class-validator';
import { Column, CreateDateColumn, Entity, PrimaryColumn } from 'typeorm';
import { ValidationError } from 'express-cbv';
import { field, Serializer } from 'express-cbv/rest';
import { engines, serveRows, shapeOf, useConnection } from './support/api';

@ValidatorConstraint({ async: true })
class IsFree {
  validate(value: string, { object }: ValidationArguments) {
    return Promise.resolve(value !== (object as any).email);
  }
  defaultMessage() {
    return '$property: $value is taken';
  }
}

class Address {
  @Length(2, 20) @Column('varchar', { nullable: true }) city!: string;
}

enum Size {
  Small = 1,
  Large,
}

class Order {
  @IsEmail() email!: string;
  @IsInt({ message: 'Count them.' }) @Max(3) copies = 1;
  @IsOptional() @IsString() @Validate(IsFree) alias?: string;
  @IsOptional() @IsBoolean() gift?: boolean;
  @ValidateIf((order: Order) => order.gift === true)
  @IsNotEmpty({ message: 'Say something.' })
  @IsString()
  card?: string;
  @IsOptional() @IsDate() due?: Date;
  @IsOptional() @IsEnum(Size) size?: Size;
  @IsOptional() @ArrayMaxSize(2) @Min(0, { each: true }) weights?: number[];
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Address) stops?: Address[];
}

async function check(data: unknown, settings: object = { dataClass: Order }, options = {}) {
  const serializer = Object.assign(new Serializer<any>(undefined, { data, ...options }), settings);
  return (await serializer.isValid()) ? serializer.validatedData : serializer.errors;
}

describe('a serializer of a plain class', () => {
  const email = 'a@example.com';

  it('gives an instance, with types from the decorators and defaults from the class', async () => {
    const order = await check({
      email: ` ${email} `,
      gift: 'no',
      due: '2024-05-01T12:00+02:00',
      size: '2',
      weights: ['1.5'],
      stops: [{ city: 'Oslo', x: 1 }],
      other: 1,
    });
    expect(order).toEqual({
      email,
      copies: 1,
      gift: false,
      due: new Date('2024-05-01T10:00Z'),
      size: Size.Large,
      weights: [1.5],
      stops: [{ city: 'Oslo' }],
    });
    expect([order.constructor, order.stops[0].constructor]).toEqual([Order, Address]);
  });

  it("tells every error at once, in the app's own words where it has any", async () => {
    const errors = await check({
      email: 'x',
      copies: 'many',
      alias: 'x',
      gift: true,
      size: 3,
      weights: [-1],
      stops: [{ city: 'Oslo' }, { city: 'O' }],
    });
    expect(errors).toMatchObject({ copies: ['Count them.'], alias: ['alias: x is taken'], card: ['Say something.'] });
    expect(shapeOf(errors)).toEqual({
      email: '*',
      copies: '*',
      alias: '*',
      card: '*',
      size: '*',
      weights: '*',
      stops: { 1: { city: '*' } },
    });
  });

  it('leaves absent fields out of a partial update', async () => {
    expect(await check({ gift: true }, undefined, { partial: true })).toEqual({ gift: true });
  });

  it('applies only the groups that it names', async () => {
    class Account {
      @IsEmail({}, { groups: ['signUp'] }) email!: string;
      @Length(8, 99, { groups: ['reset'] }) password!: string;
    }
    expect(shapeOf(await check({}, { dataClass: Account, validationGroups: ['reset'] }))).toEqual({ password: '*' });
  });

  it('runs validate<Field> and then validate, and keeps what they return', async () => {
    const hooks = {
      fields: [{ a: field({ type: 'integer' }), b: field({ type: 'integer', default: () => 5 }) }],
      validateA: (a: number) => Promise.resolve(a * 2),
      validate: ({ a, b }: any) => {
        if (a > b) throw new ValidationError('Too much.');
      },
    };
    expect([await check({ a: 2 }, hooks), await check({ a: 3 }, hooks)]).toEqual([
      { a: 4, b: 5 },
      { non_field_errors: ['Too much.'] },
    ]);
  });

  it.each<[any, unknown[], unknown[]]>([
    [
      { type: 'integer' },
      [
        [' １２ ', 12],
        ['12.0', 12],
      ],
      ['', '0x10', '1e3', 1.5, true, [], '1,500', '9'.repeat(20)],
    ],
    [{ type: 'bigint' }, [['-007', '-7']], [2 ** 53, '1.5']],
    [{ type: 'float', min: 0 }, [['1e3', 1000]], ['NaN', '1e999', -1]],
    [
      { type: 'decimal', precision: 4, scale: 2 },
      [
        [7.5, '7.50'],
        ['-0', '0.00'],
        ['1e1', '10.00'],
      ],
      ['100', '1.234', '1,5', '1e-3', '.'],
    ],
    [{ type: 'date' }, [['2024-5-1', '2024-05-01']], ['2023-02-29', 20240501]],
    [{ type: 'time' }, [['9:05', '09:05:00']], ['24:00', '12']],
    [
      { type: 'instant' },
      [['2024-05-01 12:30:00,5 -0130', new Date('2024-05-01T14:00:00.500Z')]],
      ['2024-05-01', '2024-02-30T00:00Z', '2024-05-01T00:00+99:00', 0],
    ],
    [{ type: 'uuid' }, [['A'.repeat(32), 'aaaaaaaa-aaaa-aaaa-aaaa-aaaaaaaaaaaa']], ['a']],
    [{ type: 'json' }, [[{ a: [null] }, { a: [null] }]], [{ 'a\0': 1 }, ['\ud800'], null]],
    [{ choices: ['a', 'b'] }, [['a', 'a']], ['A', '', ['a']]],
    [{ minLength: 2, trim: false }, [[' a', ' a']], ['😀', false]],
    [
      { child: { type: 'boolean' }, maxLength: 2 },
      [
        [
          ['on', 0],
          [true, false],
        ],
      ],
      ['on', [1, 1, 1], [2]],
    ],
  ])('reads a field of %j', async (options, accepted, refused) => {
    const read = (a: unknown) => check({ a }, { fields: [{ a: field(options) }] });
    for (const [raw, value] of accepted as any[]) expect(await read(raw)).toEqual({ a: value });
    for (const raw of refused)
      expect([raw, JSON.stringify(await read(raw))]).toEqual([
        raw,
        expect.stringMatching(/^\{"a":(\{"0":)?\["[A-Z].+\."\]/),
      ]);
  });
});

@Entity()
class Member {
  @PrimaryColumn('varchar', { length: 5 }) code!: string;
  @Column('varchar', { select: false }) password!: string;
  @Min(1) @Column('decimal', { precision: 5, scale: 2, default: 1 }) fee!: string;
  @Column('simple-enum', { enum: ['low', 'high'], default: 'low' }) level!: string;
  @Column('simple-array', { nullable: true }) tags!: string[] | null;
  @ValidateNested() @Type(() => Address) @Column(() => Address) address!: Address;
  @CreateDateColumn() joinedAt!: Date;

  get shout() {
    return this.code.toUpperCase();
  }
}

describe.each(engines)('a serializer of an entity on %s', (engine) => {
  const connection = useConnection(engine, [Member]);
  const api = () =>
    serveRows(connection, Member, ['code', 'password', 'fee', 'level', 'tags', 'address', 'joinedAt', 'shout']);

  it('takes its rules from the columns and the decorators', async () => {
    const { body } = await api()
      .post('/rows')
      .send({ code: 'toolong', fee: '0.50', level: 'mid', tags: [{}], address: { city: 'O' } })
      .expect(400);
    expect(shapeOf(body)).toEqual({
      code: '*',
      password: '*',
      fee: '*',
      level: '*',
      tags: { 0: '*' },
      address: { city: '*' },
    });
  });

  it('never shows a hidden column, ignores a generated one, and keeps a key as it is', async () => {
    const values = { code: 'a', tags: ['x', 'y'], address: { city: 'Oslo' } };
    const { body } = await api()
      .post('/rows')
      .send({ ...values, password: 'p', joinedAt: 'never' })
      .expect(201);
    expect(body).toEqual({ ...values, fee: '1.00', level: 'low', joinedAt: expect.stringMatching(/Z$/), shout: 'A' });
    await api()
      .put('/rows/a')
      .send({ ...body, password: 'q' })
      .expect(200, body);
    expect(shapeOf((await api().patch('/rows/a').send({ code: 'b' })).body)).toEqual({ code: '*' });
    expect(shapeOf((await api().post('/rows').send({ code: 'a', password: 'p' })).body)).toEqual({ code: '*' });
  });
});
