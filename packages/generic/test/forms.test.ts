import { IsEmail, IsOptional, Length } from 'class-validator';
import { Form, ValidationError, type FormFields } from 'express-cbv';

class Contact {
  @IsEmail() email!: string;
  @Length(5, 200) message!: string;
  @IsOptional() @Length(8) password?: string;
}

const ITEMS: FormFields = [
  { name: 'price', type: 'decimal', scale: 2, min: 0, helpText: 'In <euros>' },
  { name: 'on', type: 'date', required: false },
  { name: 'size', choices: [{ value: 's', label: 'Small' }, 'l'], widget: 'radio', default: 's' },
  { name: 'toppings', type: 'list', choices: ['a', 'b'], required: false },
  { name: 'agree', type: 'boolean', required: true },
];

describe('a form', () => {
  it('of a class gives an instance of it', async () => {
    const form = new Form({
      dataClass: Contact,
      data: { email: ' a@example.com ', message: 'Hello\r\nthere', password: '' },
      initial: { email: 'a@example.com' },
    });
    expect(await form.isValid()).toBe(true);
    expect(form.cleanedData).toStrictEqual(
      Object.assign(new Contact(), { email: 'a@example.com', message: 'Hello\nthere', password: null }),
    );
    expect(form.changedData).toEqual(['message']);
  });

  it.each([
    ['a@example.com', 'email'],
    ['a@example.com ', 'text'],
  ])('shows %j in an input of type %s, which a browser does not change', async (email, type) => {
    const form = await new Form({ dataClass: Contact, initial: { email } }).prepare();
    expect(form.field.email!.inputHtml).toContain(`type="${type}"`);
  });

  it('of plain items reads values as they were meant', async () => {
    const form = new Form({
      fields: JSON.parse(JSON.stringify(ITEMS)),
      data: { price: ' １２．５ ', on: '', size: 'l', toppings: ['a', 'b'], agree: 'on' },
    });
    expect([await form.isValid(), form.cleanedData]).toEqual([
      true,
      { price: '12.50', on: null, size: 'l', toppings: ['a', 'b'], agree: true },
    ]);
  });

  it.each([
    [{ max_length: 3 }, 'maxLength'],
    [{ type: 'file', accept: 'image/*' }, "['image/*']"],
    [{ choices: [['a', 'A']] }, "{ value: 'a', label: 'A' }"],
  ])('refuses the item %j, and gives the cure', async (item: any, cure) => {
    await expect(new Form({ fields: [{ name: 'a', ...item }] }).prepare()).rejects.toThrow(cure);
  });

  it('refuses a hook that is spelt as in Django', async () => {
    const form = Object.assign(new Form({ dataClass: Contact }), { clean_email: () => 'x' });
    await expect(form.prepare()).rejects.toThrow('Name it cleanEmail.');
  });

  it.each([{ a: 1 }, [[{ toString: 1 }]]])('does not take %j for an empty text', async (a) => {
    const form = await new Form({ fields: [{ name: 'a', required: false }], data: { a } }).prepare();
    expect(form.errors).toEqual({ a: [expect.stringContaining('plain value')] });
  });

  it('reads JSON as text or as it is, up to the limit of depth', async () => {
    const read = (a: unknown) => new Form({ fields: [{ name: 'a', type: 'json' }], data: { a } }).prepare();
    for (const a of ['{"b":["c"]}', { b: ['c'] }]) expect((await read(a)).cleanedData).toEqual({ a: { b: ['c'] } });
    expect((await read('['.repeat(20_000) + ']'.repeat(20_000))).errors).toEqual({
      a: [expect.stringContaining('64')],
    });
  });

  it('tells every error, says what to type, and keeps what was typed', async () => {
    const form = await new Form({
      fields: ITEMS,
      data: { price: '1,500', on: '2023-02-30', size: 'x', toppings: 'c' },
    }).prepare();
    expect(Object.keys(form.errors).sort()).toEqual(['agree', 'on', 'price', 'size', 'toppings']);
    expect(form.errors.price).toEqual([expect.stringContaining('such as 1500 or 1.50')]);
    expect(form.field.price?.inputHtml).toBe(
      '<input type="text" id="id_price" name="price" required aria-invalid="true" aria-describedby="id_price-help id_price-errors" value="1,500">',
    );
    expect(form.field.on?.inputHtml).toMatch(/type="text".*value="2023-02-30"/);
  });

  it('has the right inputs, with their limits and labels', async () => {
    const html =
      String(await new Form({ fields: ITEMS, prefix: 'p' }).prepare()) +
      String(await new Form({ dataClass: Contact, labels: { email: 'Mail' } }).prepare());
    for (const part of [
      '<input type="number" id="id_p-price" name="p-price" required step="0.01" min="0"',
      'In &#60;euros&#62;',
      '<legend>Size</legend><label><input type="radio" name="p-size" value="s" checked> Small</label>',
      '<select id="id_p-toppings" name="p-toppings" multiple>',
      '<label for="id_email">Mail</label><input type="email"',
      'name="message" required minlength="5" maxlength="200">',
    ])
      expect(html).toContain(part);
  });

  it('escapes what was typed, and does not echo a password', async () => {
    const attack = '"></textarea><script>';
    const html = String(
      await new Form({ dataClass: Contact, data: { email: attack, message: attack, password: 'hunter2' } }).prepare(),
    );
    expect(html).not.toMatch(/<script|hunter2/);
    expect(html).toContain('&#34;&#62;&#60;/textarea');
  });

  it('runs clean<Field>, and clean even when a field has failed', async () => {
    class Checked extends Form<Contact> {
      override dataClass = Contact;
      cleanMessage(message: string) {
        return message.toUpperCase();
      }
      override clean({ message }: Contact) {
        this.addError('password', `Not after ${message}.`);
        throw new ValidationError('No.');
      }
    }
    const form = new Checked({ data: { message: 'hello' } });
    await form.isValid();
    expect(form.errors).toEqual({
      email: ['This field is required.'],
      password: ['Not after HELLO.'],
      non_field_errors: ['No.'],
    });
  });
});
