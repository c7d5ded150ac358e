import { AllowAny, FormView, json, memory, UpdateView, type Form } from 'express-cbv';
import { bodyOf, serveForms } from './support/forms';

class Echo extends FormView<any> {
  override templateName = 'form';
  override formValid(form: Form<any>) {
    return json(form.cleanedData);
  }
}

/** The cleaned value, or else the errors. */
async function submit(language: string, item: object, value: unknown, type = 'form') {
  const app = serveForms((app) => app.all('/', Echo.asView({ fields: [{ name: 'value', ...item }] })), { language });
  const { body } = await app.post('/').type(type).send({ value });
  return body.errors?.value ?? body.value;
}

const AMBIGUOUS = [expect.stringMatching(/mehrdeutig|ambigu|two ways/)];
const REFUSED = [expect.any(String)];

describe('a text input', () => {
  it.each([
    ['de', 'decimal', '1.234,50', '1234.50'],
    ['de', 'decimal', '-1,234', '-1.234'],
    ['de', 'decimal', '1.5', '1.5'],
    ['de', 'decimal', '1.234.567', '1234567'],
    ['de', 'decimal', '1.234', ['Diese Zahl ist mehrdeutig. Geben Sie 1234 oder 1,234 ein.']],
    ['de', 'decimal', '1,234.50', REFUSED],
    ['de', 'decimal', '1.23,4', REFUSED],
    ['de', 'integer', '1.000', 1000],
    ['de', 'integer', '1,000', AMBIGUOUS],
    ['de', 'integer', '1,5', REFUSED],
    ['de', 'bigint', '9.007.199.254.740.993', '9007199254740993'],
    ['de-CH', 'float', '1’234.5', 1234.5],
    ['de-CH', 'float', '1.234', 1.234],
    ['de-CH', 'float', '1,234', AMBIGUOUS],
    ['fr', 'float', '1 234,5', 1234.5],
    ['fr', 'float', '1\u202f234,5', 1234.5],
    ['en-GB', 'float', '1,234.5', 1234.5],
    ['en', 'float', '1,234.5', REFUSED],
    ['de', 'date', '31.12.2026', '2026-12-31'],
    ['de', 'date', '2026-02-01', '2026-02-01'],
    ['de', 'date', '1. Februar 2026', '2026-02-01'],
    ['de', 'date', '31.12.26', REFUSED],
    ['de', 'date', '30.02.2026', REFUSED],
    ['de', 'date', '12/31/2026', REFUSED],
    ['de', 'date', '31.12.2026 14:30', REFUSED],
    ['fr', 'date', '01/02/2026', '2026-02-01'],
    ['en-US', 'date', '01/02/2026', '2026-01-02'],
    ['en', 'date', '01/02/2026', REFUSED],
    ['ja', 'date', '2026/02/01', '2026-02-01'],
    ['ja', 'date', '01/02/2026', REFUSED],
    ['fr', 'instant', '31/12/2026 14:30', '2026-12-31T14:30:00.000Z'],
    ['fr', 'instant', '2026-12-31T14:30+01:00', '2026-12-31T13:30:00.000Z'],
    ['de', 'text', '1.234,5', '1.234,5'],
  ])('in %s reads the %s %j as %j', async (language, type, text, expected) => {
    expect(await submit(language, { type, widget: 'text' }, text)).toEqual(expected);
  });

  it('reads each line of a list', async () => {
    expect(await submit('de', { type: 'list', child: { type: 'float' } }, '1,5\n2.000,25')).toEqual([1.5, 2000.25]);
  });

  it('does not apply to a number in JSON', async () => {
    expect(await submit('de', { type: 'float', widget: 'text' }, 1.234, 'json')).toBe(1.234);
  });
});

describe('other inputs', () => {
  it.each([
    [{ type: 'float' }, '1.234', 1.234],
    [{ type: 'float' }, '1,5', 1.5],
    [{ type: 'integer' }, '1.000', AMBIGUOUS],
    [{ type: 'date' }, '2026-02-01', '2026-02-01'],
    [{ type: 'instant' }, '2026-02-01T14:30', '2026-02-01T14:30:00.000Z'],
    [{ type: 'float', widget: 'hidden' }, '1.234', 1.234],
    [{ type: 'float', choices: [1.234] }, '1.234', 1.234],
    [{ type: 'float', attrs: { type: 'text' } }, '1.234', AMBIGUOUS],
    [{ type: 'float', widget: () => '' }, '1.234', AMBIGUOUS],
  ])('%j reads %j in German as %j', async (item, text, expected) => {
    expect(await submit('de', item, text)).toEqual(expected);
  });
});

describe('a stored row', () => {
  class Parcel {
    id = 0;
    weight = 0.5;
    height = 0.5;
    sentAt = new Date();
  }
  const stored = { id: 1, weight: 1.234, height: 1.234, sentAt: new Date('2026-02-01T14:30:05.250Z') };

  function site() {
    const database = memory([{ model: Parcel, rows: [{ ...stored }] }]);
    const view = UpdateView.asView({
      ...{ model: Parcel, fields: ['weight', 'height', 'sentAt'], widgets: { weight: 'text', sentAt: 'text' } },
      ...{ templateName: 'form', successUrl: '/done', permissions: [AllowAny] },
    } as any);
    const app = serveForms((app) => app.all('/:pk', view), { database, languages: ['en', 'de', 'fr', 'en-US'] });
    return {
      get: (language: string) => app.get('/1').set('Accept-Language', language),
      post: (language: string, body: string) => app.post('/1').set('Accept-Language', language).send(body),
      row: () => database.objects(Parcel).first(),
    };
  }

  it('is shown as the language writes it, in text inputs only', async () => {
    const { body } = await site().get('de');
    expect(Object.fromEntries(body.sent)).toMatchObject({
      weight: '1,234',
      height: '1.234',
      sentAt: '01.02.2026 14:30:05.25',
    });
  });

  it.each(['en', 'de', 'fr', 'en-US'])('is not changed by an untouched form in %s', async (language) => {
    const { get, post, row } = site();
    await post(language, bodyOf((await get(language)).body.sent)).expect('Location', '/done');
    expect(await row()).toEqual(stored);
  });

  it('is changed by what is typed, with the ETag of a page in another language', async () => {
    const { get, post, row } = site();
    const [{ body }, { headers }] = [await get('de'), await get('en')];
    await post('de', bodyOf(body.sent, { weight: '1.200,5' }))
      .set('If-Match', headers.etag)
      .expect('Location', '/done');
    expect(await row()).toEqual({ ...stored, weight: 1200.5 });
  });

  it('is not misread when the language changes before the form is sent', async () => {
    const { get, post, row } = site();
    const { body } = await post('en-US', bodyOf((await get('fr')).body.sent));
    expect(body.errors).toEqual({ weight: AMBIGUOUS, sentAt: AMBIGUOUS });
    expect(await row()).toEqual(stored);
  });
});
