import type { SourceMessage } from '../../../query';
import type { Catalog } from './catalog';
import { de } from './de';
import { es } from './es';
import { fr } from './fr';

/** The catalogs are imported by name, so that a bundler includes them. */
export const CATALOGS: ReadonlyMap<string, Catalog> = new Map(Object.entries({ de, es, fr }));

const pluralRules = new Map<string, Intl.PluralRules>();

/** Returns the library's own translation of `message`. A regional tag uses the catalog of its language. */
export function builtInTranslation({ id, values }: SourceMessage, tag: string): string | undefined {
  const [language = ''] = tag.split('-');
  const catalog = CATALOGS.get(language);
  const entry = catalog && Object.hasOwn(catalog, id) ? catalog[id] : undefined;
  if (typeof entry !== 'object') return entry;
  const rules = pluralRules.get(language) ?? new Intl.PluralRules(language);
  pluralRules.set(language, rules);
  return entry[rules.select(Number(values.count))] ?? entry.other;
}
