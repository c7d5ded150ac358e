import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { Form, FormView, inline, UpdateView, validate, type Reply } from 'express-cbv';
import { prisma } from 'express-cbv/prisma';
import { APIView, field, ModelSerializer, nested, Serializer, type Fields } from 'express-cbv/rest';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { Book } from './models.js';

interface Visit {
  email: string;
  guests: number;
}

const Zod = z.object({ email: z.email(), guests: z.string().transform(Number) });
const Mini = mini.object({ email: mini.email(), guests: mini.int() });
const Valibot = v.object({ email: v.string(), guests: v.number() });
const Ark = type({ email: 'string.email', guests: 'number' });

export class Visits extends APIView {
  async post(): Promise<Visit[]> {
    const book: Book = await validate(Book, this.data);
    const [zod, ark] = [await validate(Zod, this.data), await validate(Ark, this.data)];
    // @ts-expect-error The output has no such field.
    book.title = zod.title as string;
    // @ts-expect-error The output is a number.
    book.title = ark.guests;
    // @ts-expect-error It is neither a schema nor a class.
    await validate({ email: 'string' }, this.data);
    const others = [Mini, Valibot, toStandardJsonSchema(Valibot)].map((schema) => validate(schema, this.data));
    return [zod, ark, ...(await Promise.all(others))];
  }
}

export class ZodVisit extends FormView<z.infer<typeof Zod>> {
  override formClass = Zod;

  override async formValid(form: Form<z.infer<typeof Zod>>): Promise<Reply> {
    form.cleanedData.guests.toFixed();
    return super.formValid(form);
  }
}

export class ArkVisit extends FormView<Visit> {
  override formClass = Ark;
}

export class WrongVisit extends FormView<{ guests: string }> {
  // @ts-expect-error The schema gives a number.
  override formClass = Valibot;
}

export class NamedForm<T> extends FormView<T> {
  readonly title: string | undefined = this.formClass?.name;
}

export class BookEdit extends UpdateView<Book> {
  override formClass = z.object({ title: z.string().optional(), pages: z.int().nullable() });
  override inlines = [inline('authors', { formClass: Ark })];
}

export class VisitForm extends Form<Visit> {
  override dataClass = Mini;
}

export class VisitSerializer extends Serializer<typeof Ark.infer> {
  override dataClass = Ark;
}

export class BookSerializer extends ModelSerializer<Book> {
  override fields: Fields<Book> = ['title', { password: field({ writeOnly: true }), visit: nested(VisitSerializer) }];
}

FormView.asView({ formClass: Valibot });

declare const client: { $transaction: unknown };
prisma(client, { User: { rules: Zod }, Guest: { rules: Ark }, Host: { rules: Valibot }, Book: { rules: Book } });
// @ts-expect-error It is neither a schema nor a class.
prisma(client, { User: { rules: { email: z.email() } } });
