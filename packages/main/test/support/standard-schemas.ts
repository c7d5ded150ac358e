// The same rules in each schema library.
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';

export const TOO_EARLY = 'The end is before the start.';
const isInOrder = ({ starts, ends }: { starts: number; ends: number }) => starts <= ends;

const zod = {
  Visit: z.object({
    email: z.email().toLowerCase(),
    guests: z.int().min(1).max(6),
    room: z.enum(['hall', 'garden']).default('hall'),
    note: z.string().max(20).optional(),
    paid: z.boolean().optional(),
    at: z.date().optional(),
    tags: z.array(z.string()).optional(),
    address: z.object({ city: z.string().min(2), floor: z.number().optional() }).optional(),
  }),
  Member: z
    .object({
      email: z.email().toLowerCase(),
      name: z.string().min(2),
      role: z.enum(['guest', 'host']).default('guest'),
      bio: z.string().optional(),
      fee: z.number().min(0).optional(),
      starts: z.int(),
      ends: z.int(),
      home: z.object({ city: z.string() }).optional(),
    })
    .refine(isInOrder, { error: TOO_EARLY, path: ['ends'] }),
};

const zodMini = {
  Visit: mini.object({
    email: mini.email().check(mini.toLowerCase()),
    guests: mini.int().check(mini.gte(1), mini.lte(6)),
    room: mini._default(mini.enum(['hall', 'garden']), 'hall'),
    note: mini.optional(mini.string().check(mini.maxLength(20))),
    address: mini.optional(mini.object({ city: mini.string().check(mini.minLength(2)) })),
  }),
  Member: mini
    .object({
      email: mini.email().check(mini.toLowerCase()),
      name: mini.string().check(mini.minLength(2)),
      role: mini._default(mini.enum(['guest', 'host']), 'guest'),
      bio: mini.optional(mini.string()),
      starts: mini.int(),
      ends: mini.int(),
      home: mini.optional(mini.object({ city: mini.string() })),
    })
    .check(mini.refine(isInOrder, { error: TOO_EARLY, path: ['ends'] })),
};

const email = v.pipe(v.string(), v.email(), v.toLowerCase());
const whole = v.pipe(v.number(), v.integer());
const member = {
  email,
  name: v.pipe(v.string(), v.minLength(2)),
  role: v.optional(v.picklist(['guest', 'host']), 'guest'),
  bio: v.optional(v.string()),
  starts: whole,
  ends: whole,
  home: v.optional(v.object({ city: v.string() })),
};
const valibotMember = (entries: typeof member) =>
  v.pipe(
    v.object(entries),
    v.forward(
      v.check((row) => isInOrder(row), TOO_EARLY),
      ['ends'],
    ),
  );
const plainValibot = {
  Visit: v.object({
    email,
    guests: v.pipe(whole, v.minValue(1), v.maxValue(6)),
    room: v.optional(v.picklist(['hall', 'garden']), 'hall'),
    note: v.optional(v.pipe(v.string(), v.maxLength(20))),
    paid: v.optional(v.boolean()),
    at: v.optional(v.date()),
    tags: v.optional(v.array(v.string())),
    address: v.optional(v.object({ city: v.pipe(v.string(), v.minLength(2)), floor: v.optional(v.number()) })),
  }),
  Member: valibotMember(member),
};
const withFee = { ...member, fee: v.optional(v.pipe(v.number(), v.minValue(0))) };
const valibot = {
  Visit: toStandardJsonSchema(plainValibot.Visit),
  Member: toStandardJsonSchema(valibotMember(withFee)),
};

const arkEmail = type('string.email').pipe((text) => text.toLowerCase());
const arktype = {
  Visit: type({
    email: arkEmail,
    guests: '1 <= number.integer <= 6',
    room: "'hall' | 'garden' = 'hall'",
    'note?': 'string <= 20',
    'paid?': 'boolean',
    'at?': 'Date',
    'tags?': 'string[]',
    'address?': { city: 'string >= 2', 'floor?': 'number' },
  }),
  Member: type({
    email: arkEmail,
    name: 'string >= 2',
    role: "'guest' | 'host' = 'guest'",
    'bio?': 'string',
    'fee?': 'number >= 0',
    starts: 'number.integer',
    ends: 'number.integer',
    'home?': { city: 'string' },
  }).narrow((row, context) => isInOrder(row) || context.reject({ message: TOO_EARLY, relativePath: ['ends'] })),
};

type Libraries = [name: string, schemas: { Visit: any; Member: any }][];

export const withJsonSchema: Libraries = Object.entries({ Zod: zod, Valibot: valibot, ArkType: arktype });
export const withoutJsonSchema: Libraries = Object.entries({ 'zod/mini': zodMini, 'plain Valibot': plainValibot });
export const libraries = [...withJsonSchema, ...withoutJsonSchema];
