import { CATALOGS } from '../../core/src/translations/catalogs';
import { sourceMessages } from './support/source-messages';

const messages = sourceMessages();

const placeholdersOf = (text: string) => [...new Set(text.match(/\{\w+\}|\$\w+/g))].sort().join();

it('finds the messages of the source, of Node.js and of class-validator', () => {
  expect([...messages]).toEqual(
    expect.arrayContaining([
      ['This field is required.', undefined],
      ['Give at least {count} row.', 'Give at least {count} rows.'],
      ['Not Found', undefined],
      ['$property must be an email', undefined],
    ]),
  );
});

describe.each([...CATALOGS])('the catalog %s', (_language, catalog) => {
  it('has every message', () => {
    expect([...messages.keys()].filter((id) => !Object.hasOwn(catalog, id))).toEqual([]);
  });

  it('has no message that is not used', () => {
    expect(Object.keys(catalog).filter((id) => !messages.has(id))).toEqual([]);
  });

  it('has the placeholders of the English', () => {
    const wrong = Object.entries(catalog).flatMap(([id, entry]) => {
      const english = messages.get(id) ?? id;
      // A singular may say "the first" in place of its count.
      const fits = ([form, text]: [string, string]) =>
        placeholdersOf(form === 'one' && english.includes('{count}') ? `${text}{count}` : text) ===
        placeholdersOf(english);
      const forms = Object.entries(typeof entry === 'string' ? { other: entry } : entry);
      return forms.filter((form) => !fits(form)).map(([, text]) => `${id} → ${text}`);
    });
    expect(wrong).toEqual([]);
  });

  it('has plural forms only for messages that are given a count', () => {
    const hasCount = (id: string) => id.includes('{count}') || messages.get(id) !== undefined;
    expect(Object.keys(catalog).filter((id) => typeof catalog[id] !== 'string' && !hasCount(id))).toEqual([]);
  });
});
