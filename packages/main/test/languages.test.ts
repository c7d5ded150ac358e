import { setTimeout as delay } from 'node:timers/promises';
import { IsEmail, MinLength } from 'class-validator';
import express from 'express';
import { z } from 'zod';
import {
  AllowAny,
  configure,
  getLanguage,
  gettext,
  json,
  memory,
  ngettext,
  NotFound,
  stream,
  TokenAuthentication,
  validate,
  View,
  type Settings,
} from 'express-cbv';
import { APIView, field, Serializer } from 'express-cbv/rest';
import { ImportView } from 'express-cbv/tabular';
import { serve } from '../../core/test/support/app';

const languages = ['en', 'de', 'de-CH', 'fr', 'es'];

class Missing extends APIView {
  async get() {
    await delay(Number(this.query.wait ?? 0));
    throw new NotFound();
  }
}

const site = (view: any, settings: Settings = { languages }, overrides: object = {}) =>
  serve((app) => app.all('/', view.asView(overrides)), { permissions: [AllowAny], ...settings });

describe('the language of a request', () => {
  it('is English, with no new header, until an app asks', async () => {
    const { body, headers } = await site(Missing, {}).get('/').set('Accept-Language', 'de');
    expect([body.detail, headers['content-language']]).toEqual(['Not Found', undefined]);
    expect(headers.vary ?? '').not.toContain('Language');
  });

  it.each([
    ['de', 'de', 'Nicht gefunden'],
    ['de-AT', 'de', 'Nicht gefunden'],
    ['de-ch', 'de-CH', 'Nicht gefunden'],
    ['it, fr;q=0.8, en;q=0.5', 'fr', 'Introuvable'],
    ['es-MX,es;q=0.9', 'es', 'No encontrado'],
    ['it', 'en', 'Not Found'],
    ['*', 'en', 'Not Found'],
    [';;=,', 'en', 'Not Found'],
  ])('follows Accept-Language: %s', async (header, language, detail) => {
    await site(Missing)
      .get('/')
      .set('Accept-Language', header)
      .expect(404, { detail })
      .expect('Content-Language', language)
      .expect('Vary', /Accept-Language/);
  });

  it('can be fixed', async () => {
    await site(Missing, { language: 'fr' }).get('/').set('Accept-Language', 'de').expect({ detail: 'Introuvable' });
  });

  it.each([
    ['es', 'es'],
    ['DE-ch-u-nu-arab', 'de-CH'],
    ['de_DE', 'fr'],
    ['de-', 'fr'],
    ['constructor', 'fr'],
    ['', 'fr'],
  ])("takes the app's choice %j as %s", async (choice, language) => {
    await site(Missing, { languages, language: () => choice })
      .get('/')
      .set('Accept-Language', 'fr')
      .expect(404)
      .expect('Content-Language', language);
  });

  it('can be that of the user whom an authenticator finds', async () => {
    const authenticators = [new TokenAuthentication((token) => token === 'ana' && { id: 1, language: 'es' })];
    const app = site(Missing, { languages, authenticators, language: ({ user }: any) => user?.language });
    const get = (token: string) => app.get('/').set({ Authorization: `Token ${token}`, 'Accept-Language': 'de' });
    await get('ana').expect({ detail: 'No encontrado' }).expect('Content-Language', 'es');
    await get('nobody').expect(401, { detail: 'Das Token ist ungültig.' });
  });

  it('stays with each of many requests at once', async () => {
    const app = site(Missing);
    const expected = Object.entries({ en: 'Not Found', de: 'Nicht gefunden', fr: 'Introuvable' });
    const all = [...expected, ...expected, ...expected];
    const replies = await Promise.all(
      all.map(([language], index) => app.get(`/?wait=${60 - index * 6}`).set('Accept-Language', language)),
    );
    expect(replies.map(({ body }) => body.detail)).toEqual(all.map(([, detail]) => detail));
  });

  it('holds in class fields, in a stream and in teardown', async () => {
    let finish: (language: string) => void;
    const atEnd = new Promise((resolve) => (finish = resolve));
    class Streaming extends View {
      first = getLanguage();
      get() {
        return stream(this.chunks(), { headers: { 'Content-Type': 'text/plain' } });
      }
      async *chunks() {
        yield this.first;
        await delay(5);
        yield ` ${getLanguage()}`;
      }
      protected override teardown() {
        finish(getLanguage());
      }
    }
    await site(Streaming).get('/').set('Accept-Language', 'fr').expect('fr fr');
    expect(await atEnd).toBe('fr');
  });

  it('passes on the error of a class field', async () => {
    class Broken extends View {
      value = getLanguage() === 'de' && JSON.parse('{');
    }
    await site(Broken).get('/').set('Accept-Language', 'de').expect(500);
  });

  it('has its own cached replies', async () => {
    let [runs, language] = [0, 'de'];
    class Cached extends View {
      override cacheTimeout = 60;
      get() {
        return json([getLanguage(), ++runs]);
      }
    }
    const app = site(Cached, { language: () => language });
    await app.get('/').expect(['de', 1]);
    language = 'fr';
    await app.get('/').expect(['fr', 2]);
    language = 'de';
    await app.get('/').expect(['de', 1]).expect('Content-Language', 'de');
  });

  it.each([{ languages: [] }, { languages: ['de_DE'] }, { language: 'German' }, { translate: {} }])(
    'refuses the setting %j',
    (settings: any) => {
      expect(() => configure(express(), settings)).toThrow(`The "${Object.keys(settings)[0]}" of configure() must`);
    },
  );
});

describe('messages', () => {
  class Order extends Serializer {
    override fields = [
      {
        name: field({ type: 'text', maxLength: 1 }),
        code: field({ type: 'text', maxLength: 2 }),
        weight: field({ type: 'float', min: 1.5 }),
        price: field({ type: 'decimal' }),
      },
    ];
  }

  class Orders extends APIView {
    async post() {
      await new Order(undefined, { data: this.data }).isValid({ raiseException: true });
      return json({});
    }
  }

  const validating = (schema: any) =>
    class extends APIView {
      async post() {
        return json(await validate(schema, this.data));
      }
    };

  it('have plural forms and the decimal mark, while an API keeps machine format and its codes', async () => {
    const app = site(Orders, { languages, exceptionHandler: ({ errors }) => errors });
    const post = (language: string) =>
      app.post('/').set('Accept-Language', language).send({ name: 'ab', code: 'abc', weight: 1, price: '1,5' });
    const [{ body: french }, { body: english }] = [await post('fr'), await post('en')];
    expect(french.map(({ message }: any) => message)).toEqual([
      'Utilisez au plus 1 caractère.',
      'Utilisez au plus 2 caractères.',
      'Indiquez au moins 1,5.',
      expect.stringContaining('point décimal'),
    ]);
    expect(french.map(({ code }: any) => code)).toEqual(english.map(({ code }: any) => code));
  });

  it('are translated when they come from the stream of a body', async () => {
    const app = site(validating(z.object({})), {
      language: 'de',
      limits: { files: 1, fileBytes: 100_000, bodyBytes: 100_000 },
    });
    const large = Buffer.alloc(150_000, 'a');
    await app
      .post('/')
      .attach('a', large, 'a.txt')
      .expect(413, /Eine Datei darf/);
    await app
      .post('/')
      .attach('a', large.subarray(60_000), 'a')
      .attach('b', Buffer.from('b'), 'b')
      .expect(413, /höchstens 1 Datei /);
    await app
      .post('/')
      .field('a', large.toString())
      .expect(413, /Der Text eines Formulars/);
    const chunked = app.post('/').type('json');
    chunked.write(large);
    await chunked.expect(413, /Der Inhalt einer Anfrage/);
  });

  it("include class-validator's defaults, and leave an app's own alone", async () => {
    class Contact {
      @IsEmail() email!: string;
      @IsEmail({}, { each: true }) copies!: string[];
      @MinLength(3, { message: 'Too short, {friend}.' }) name!: string;
    }
    await site(validating(Contact), { language: 'de' })
      .post('/')
      .send({ email: 'a', copies: ['b'], name: 'c' })
      .expect({
        email: ['email muss eine E-Mail-Adresse sein'],
        copies: ['Für jeden Wert gilt: copies muss eine E-Mail-Adresse sein'],
        name: ['Too short, {friend}.'],
      });
  });

  it("can come from Zod's locales", async () => {
    const before = z.config().localeError;
    const locales: Record<string, any> = { de: z.locales.de(), en: z.locales.en() };
    z.config({ localeError: (issue) => locales[getLanguage()].localeError(issue) });
    try {
      const app = site(validating(z.object({ guests: z.number().max(6) })));
      await app
        .post('/')
        .set('Accept-Language', 'de')
        .send({ guests: 7 })
        .expect(400, /Zu groß/);
      await app
        .post('/')
        .set('Accept-Language', 'en')
        .send({ guests: 7 })
        .expect(400, /Too big/);
    } finally {
      z.config({ localeError: before });
    }
  });

  it("come from the app's library first, then from the catalog, then in English", async () => {
    class Texts extends View {
      get() {
        const own = [gettext('Hello, {name}.', { name: 'Ana' }), ngettext('{count} cat', '{count} cats', 1200)];
        return json([...own, gettext('Gone'), gettext('Not Found'), gettext('toString')]);
      }
    }
    const texts = new Map(
      Object.entries({ 'Hello, {name}.': 'Hallo, {name}.', '{count} cats': '{count} Katzen', Gone: 'Weg' }),
    );
    const translate: Settings['translate'] = ({ id, plural, language }) =>
      language === 'de' ? texts.get(plural ?? id) : undefined;
    const app = site(Texts, { languages, translate });
    await app
      .get('/')
      .set('Accept-Language', 'de')
      .expect(['Hallo, Ana.', '1.200 Katzen', 'Weg', 'Nicht gefunden', 'toString']);
    await app.get('/').expect(['Hello, Ana.', '1,200 cats', 'Gone', 'Not Found', 'toString']);
  });
});

describe('the import page', () => {
  class Part {
    id = 0;
    weight = 0.5;
  }
  const upload = (text: string, settings: Settings = {}) => {
    const database = memory([{ model: Part, rows: [{ id: 1, weight: 0.5 }] }]);
    return site(
      ImportView,
      { language: 'de', database, ...settings },
      { model: Part, columns: ['id', 'weight'], importKey: 'id', maxBytes: 100 },
    )
      .post('/')
      .accept('text/html')
      .attach('file', Buffer.from(text), 'parts.csv');
  };

  it('is translated', async () => {
    const { text } = await upload('id;weight\n1;2,5').expect(200);
    expect(text).toContain('<html lang="de">');
    expect(text).toContain('Der Import ist abgeschlossen: 0 angelegt, 1 geändert, 0 unverändert.');
    expect(text).toContain('<details>');
  });

  it('unfolds the options when one is needed', async () => {
    const { text } = await upload('id;weight\n1;1,234').expect(400);
    expect(text).toContain('Setzen Sie die Option decimalMark');
    expect(text).toContain('<details open>');
  });

  it('tells how to deal with a large file', async () => {
    await upload('a'.repeat(200)).expect(413, /Teilen Sie sie auf/);
  });

  it('escapes translations', async () => {
    const { text } = await upload('id;weight\n1;2,5', { translate: ({ id }) => `<i>${id}` }).expect(200);
    expect(text).toContain('&#60;i&#62;Preview');
    expect(text).not.toContain('<i>');
  });
});
