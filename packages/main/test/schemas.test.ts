import { IsDate, IsInt, Max } from 'class-validator';
import express from 'express';
import { AllowAny, check, Form, FormSetView, FormView, redirect, validate, ValidationError } from 'express-cbv';
import { openapi } from 'express-cbv/openapi';
import { APIView, CreateAPIView, field, nested, Serializer } from 'express-cbv/rest';
import * as v from 'valibot';
import { z } from 'zod';
import { serveForms } from '../../generic/test/support/forms';
import { listErrors } from '../../query/src';
import { serve, shapeOf } from '../../rest/test/support/api';
import { libraries, TOO_EARLY, withJsonSchema, withoutJsonSchema } from './support/standard-schemas';

const ANN = { email: 'Ann@Example.com', guests: 2 };
const CLEAN = { email: 'ann@example.com', guests: 2, room: 'hall' };

function serveValidate(rules: any, settings = {}) {
  class Handler extends APIView {
    override permissions = [AllowAny];
    post() {
      return validate(rules, this.data);
    }
  }
  return serve((app) => app.all('/', Handler.asView()), settings);
}

function serializerFor(dataClass: any, fields?: any[], hooks = {}) {
  class VisitSerializer extends Serializer<any> {
    override dataClass = dataClass;
    override fields = fields;
    override create(data: any) {
      return data;
    }
  }
  Object.assign(VisitSerializer.prototype, hooks);
  return VisitSerializer;
}

const creating = (serializerClass: any) => CreateAPIView.asView({ serializerClass, permissions: [AllowAny] });

function serveForm(formClass: any, overrides = {}) {
  const seen: unknown[] = [];
  class Page extends FormView<any> {
    override formClass = formClass;
    override templateName = 'visit';
    override formValid(form: Form<any>) {
      seen.push(form.cleanedData);
      return redirect('/');
    }
  }
  const site = serveForms((app) => app.all('/', Page.asView(overrides)));
  return { site, seen, submit: (data: object) => site.post('/').type('form').send(data) };
}

describe.each(libraries)('a schema of %s', (_name, { Visit, Member }) => {
  it('gives its output from validate(), without unknown keys', async () => {
    const body = { ...ANN, isAdmin: true, address: { city: 'Oslo', isAdmin: true } };
    await serveValidate(Visit)
      .post('/')
      .send(body)
      .expect(200, { ...CLEAN, address: { city: 'Oslo' } });
  });

  it('answers 400 with the errors by their paths', async () => {
    const api = serveValidate(Visit);
    const { body } = await api
      .post('/')
      .send({ guests: '2', address: { city: 'X' } })
      .expect(400);
    expect(shapeOf(body)).toEqual({ email: '*', guests: '*', address: { city: '*' } });
    expect(shapeOf((await api.post('/').type('json').send('5').expect(400)).body)).toEqual({ non_field_errors: '*' });
  });

  it('gives each error a code', async () => {
    const error = await validate(Visit, { guests: 7, address: { city: 'X' } }).catch((thrown: unknown) => thrown);
    const codes = listErrors((error as ValidationError).errors).map(([path, , code]) => `${path.join('.')} ${code}`);
    expect(codes.sort()).toEqual(['address.city min_length', 'email required', 'guests max_value']);
  });

  it('is the dataClass of a serializer, also nested and many', async () => {
    const One = serializerFor(Visit);
    const api = serve((app) =>
      app.all('/', creating(serializerFor(undefined, [{ visits: nested(One, { many: true }) }]))),
    );
    expect(
      (
        await api
          .post('/')
          .send({ visits: [ANN] })
          .expect(201)
      ).body,
    ).toMatchObject({ visits: [CLEAN] });
    const { body } = await api
      .post('/')
      .send({ visits: [ANN, { ...ANN, guests: 9 }] })
      .expect(400);
    expect(shapeOf(body)).toEqual({ visits: { 1: { guests: '*' } } });
    const many = new One(undefined, { data: [{ ...ANN, isAdmin: true }], many: true });
    expect([await many.isValid(), many.validatedData]).toEqual([true, [CLEAN]]);
  });

  it('reads only what a partial update sends', async () => {
    const serializer = new (serializerFor(Visit))(undefined, { data: { email: ANN.email }, partial: true });
    expect([await serializer.isValid(), serializer.validatedData]).toEqual([true, { email: CLEAN.email }]);
  });

  it('takes back what it has shown', async () => {
    const Class = serializerFor(Visit);
    const stored = { ...CLEAN, email: 'OLD', address: { city: 'Oslo' } };
    const shown: any = await new Class(stored).data;
    const serializer = new Class(stored, {
      data: { ...shown, guests: 3, address: { ...shown.address, city: 'Rome' } },
    });
    await serializer.isValid({ raiseException: true });
    expect(serializer.validatedData).toEqual({ ...stored, guests: 3, address: { city: 'Rome' } });
  });

  it('runs before the options and hooks of a field, which may be listed or added', async () => {
    const fields = [{ mail: field({ source: 'email' }), password: field({ type: 'text', minLength: 3 }) }];
    const Class = serializerFor(Visit, fields, { validateMail: (mail: string) => `<${mail}>` });
    const api = serve((app) => app.all('/', creating(Class)));
    await api
      .post('/')
      .send({ mail: ANN.email, password: 'abc' })
      .expect(201, { mail: '<ann@example.com>', password: 'abc' });
    const { body } = await api.post('/').send({ mail: 'no', password: 'a' }).expect(400);
    expect(shapeOf(body)).toEqual({ mail: '*', password: '*' });
  });

  it('validates a form whose fields are listed', async () => {
    const fields = ['email', 'name', { name: 'starts', type: 'integer' }, { name: 'ends', type: 'integer' }];
    const { submit, seen } = serveForm(Member, { fields });
    const data = { email: ` ${ANN.email} `, name: 'Ann', starts: '9', ends: '10' };
    expect((await submit({ ...data, ends: '8' })).body.errors).toEqual({ ends: [TOO_EARLY] });
    await submit(data).expect(302);
    expect(seen).toEqual([{ email: CLEAN.email, name: 'Ann', starts: 9, ends: 10, role: 'guest' }]);
  });
});

describe.each(withJsonSchema)('the JSON Schema of %s', (_name, { Visit }) => {
  const TEXT = { ...ANN, note: '', paid: 'on', at: '2030-01-02T03:04', tags: 'sea' };
  const TYPED = { ...CLEAN, paid: true, tags: ['sea'], address: { city: 'Oslo', floor: 3 } };

  it('converts a form body for validate() and for a serializer', async () => {
    const body = { ...TEXT, 'address.city': 'Oslo', 'address.floor': '3', isAdmin: '1' };
    const settings = { timeZone: 'Europe/Oslo' };
    await serveValidate(Visit, settings)
      .post('/')
      .type('form')
      .send(body)
      .expect(200, { ...TYPED, at: '2030-01-02T02:04:00.000Z' });
    await serve((app) => app.all('/', creating(serializerFor(Visit))), settings)
      .post('/')
      .type('form')
      .send(body)
      .expect(201, { ...TYPED, note: null, at: '2030-01-02T02:04:00Z' });
  });

  it('gives a form its inputs', async () => {
    const { html } = (await serveForm(Visit).site.get('/').expect(200)).body;
    const input = (name: string) => new RegExp(`<\\w+ [^>]*name="${name}"[^>]*>`).exec(html)?.[0];
    for (const part of ['type="number"', 'min="1"', 'max="6"', 'required']) expect(input('guests')).toContain(part);
    expect(input('email')).toContain('type="email"');
    expect(input('note')).toContain('maxlength="20"');
    expect(input('note')).not.toContain('required');
    expect(input('paid')).toContain('type="checkbox"');
    expect(input('at')).toContain('type="datetime-local"');
    expect(input('address')).toContain('<textarea');
    expect(html).toMatch(/<option value="hall" selected/);
  });

  it('converts the text of a form, and shows its errors', async () => {
    const { submit, seen } = serveForm(Visit, { errorMessages: { email: { required: 'Whose?' } } });
    await submit({ ...TEXT, address: '{"city":"Oslo","floor":3,"isAdmin":true}' }).expect(302);
    expect(seen).toEqual([{ ...TYPED, at: new Date('2030-01-02T03:04Z') }]);
    const { errors } = (await submit({ email: '', guests: 'many', room: 'roof' }).expect(200)).body;
    expect(errors).toEqual({ email: ['Whose?'], guests: [expect.any(String)], room: [expect.any(String)] });
  });

  it('describes a serializer in OpenAPI', async () => {
    const document: any = await openapi(express().all('/', creating(serializerFor(Visit))), { title: 'Visits' });
    const { properties, required } = document.components.schemas.VisitCreate;
    expect([required.sort(), properties.room.enum.sort()]).toEqual([
      ['email', 'guests'],
      ['garden', 'hall'],
    ]);
    expect(properties).toMatchObject({
      email: { type: 'string', format: 'email' },
      guests: { type: 'integer', minimum: 1, maximum: 6 },
      note: { type: 'string', maxLength: 20 },
      at: { type: 'string', format: 'date-time' },
      tags: { type: 'array', items: { type: 'string' } },
      address: { type: 'object', properties: { city: { minLength: 2 } }, required: ['city'] },
    });
  });

  it('passes check', async () => {
    const settings = { formClass: Visit, templateName: 'visit', successUrl: '/' };
    const mistakes = await check(() =>
      express()
        .all('/form', FormView.asView(settings))
        .all('/set', FormSetView.asView(settings))
        .all('/api', creating(serializerFor(Visit))),
    );
    expect(mistakes.filter(({ code }) => code !== 'missing-template')).toEqual([]);
  });
});

it.each(withoutJsonSchema)('a form asks for the fields of %s', async (_name, { Visit }) => {
  class Booking extends FormView<any> {
    override formClass = Visit;
    override successUrl = '/';
  }
  expect(await check(() => express().all('/', Booking.asView()))).toContainEqual(
    expect.objectContaining({
      message: expect.stringMatching(/Booking.*JSON Schema/),
      cure: expect.stringContaining('fields'),
    }),
  );
});

it('awaits an async schema, and calls it once', async () => {
  const isFree = jest.fn(({ name }: { name: string }) => Promise.resolve(name !== 'taken'));
  const Class = serializerFor(v.pipeAsync(v.objectAsync({ name: v.string() }), v.checkAsync(isFree, 'Taken.')));
  const api = serve((app) => app.all('/', creating(Class)));
  await api
    .post('/')
    .send({ name: 'taken' })
    .expect(400, { non_field_errors: ['Taken.'] });
  await api.post('/').send({ name: 'free' }).expect(201, { name: 'free' });
  expect(isFree).toHaveBeenCalledTimes(2);
});

it('gives the output of a transform of the whole record', async () => {
  const Name = z.object({ first: z.string(), last: z.string() }).transform((all) => ({ name: all.first + all.last }));
  const serializer = new (serializerFor(Name))(undefined, { data: { first: 'A', last: 'B', name: 'C' } });
  expect([await serializer.isValid(), serializer.validatedData]).toEqual([true, { name: 'AB' }]);
});

it('refuses a part of a record that has to be transformed whole', async () => {
  const Name = z.object({ first: z.string(), last: z.string() }).transform((all) => ({ name: all.first + all.last }));
  const serializer = new (serializerFor(Name))(undefined, { data: { first: 'A' }, partial: true });
  expect([await serializer.isValid(), shapeOf(serializer.errors)]).toEqual([false, { last: '*' }]);
});

it('reads lists, unions, recursion, bigints and strict or loose objects', async () => {
  const Tree: z.ZodType = z.lazy(() => z.object({ id: z.bigint(), children: z.array(Tree).optional() }));
  const tree = await validate(Tree, { id: '1', children: [{ id: 2 }] });
  expect(tree).toEqual({ id: 1n, children: [{ id: 2n }] });
  const Pet = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('cat'), lives: z.int() }),
    z.object({ kind: z.literal('dog'), breed: z.string() }),
  ]);
  await serveValidate(Pet).post('/').type('form').send('kind=cat&lives=9').expect(200, { kind: 'cat', lives: 9 });
  const { body } = await serveValidate(z.array(Pet))
    .post('/')
    .send([{ kind: 'dog' }])
    .expect(400);
  expect(shapeOf(body)).toEqual({ 0: { breed: '*' } });
  await serveValidate(z.strictObject({ a: z.int() }))
    .post('/')
    .send({ a: 1, b: 2 })
    .expect(400);
  await serveValidate(z.looseObject({ a: z.int() }))
    .post('/')
    .send({ a: 1, b: 2 })
    .expect(200, { a: 1, b: 2 });
  await serveValidate(z.record(z.string(), z.int())).post('/').send({ b: 2 }).expect(200, { b: 2 });
  await serveValidate(z.array(z.int()), { limits: { listItems: 2 } })
    .post('/')
    .send([1, 2, 3])
    .expect(400);
});

it('computes a default again for each form', () => {
  let count = 0;
  const Class = z.object({ ticket: z.int().default(() => ++count) });
  const initial = () => new Form({ dataClass: Class }).initial.ticket;
  expect(initial()).not.toBe(initial());
});

it('validates with a class too', async () => {
  class Party {
    @IsInt() @Max(6) guests!: number;
  }
  const api = serveValidate(Party);
  await api.post('/').type('form').send('guests=2&isAdmin=1').expect(200, { guests: 2 });
  await api
    .post('/')
    .send({})
    .expect(400, { guests: ['This field is required.'] });
  expect(await validate(Party, { guests: 1 })).toBeInstanceOf(Party);
  await expect(validate(Date, {})).rejects.toThrow('validate() was given no rules.');
});

it("keeps the request's time zone for a body that is validated after the reply", async () => {
  class Slot {
    @IsDate() at!: Date;
  }
  let body: unknown;
  class Handler extends APIView {
    override permissions = [AllowAny];
    post() {
      this.timeZone = 'Asia/Tokyo';
      body = this.data;
    }
  }
  await serve((app) => app.all('/', Handler.asView()))
    .post('/')
    .send({ at: '2020-01-01T09:00' })
    .expect(204);
  expect((await validate(Slot, body)).at.toISOString()).toBe('2020-01-01T00:00:00.000Z');
});
