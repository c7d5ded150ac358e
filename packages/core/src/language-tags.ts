import { ImproperlyConfigured } from '../../query';

/** Returns the usual spelling of a BCP 47 tag without its extensions, or undefined if `value` is not a tag. */
export function languageTagOf(value: unknown): string | undefined {
  if (typeof value !== 'string' || !/^[a-z]{2,3}(-|$)/i.test(value)) return undefined;
  try {
    return new Intl.Locale(value).baseName;
  } catch {
    return undefined;
  }
}

export function checkLanguages(value: unknown, where: string): void {
  if (Array.isArray(value) && value.length > 0 && value.every(languageTagOf)) return;
  throw new ImproperlyConfigured(`${where} must list language tags, such as ['en', 'de-CH'].`);
}

export function checkLanguage(value: unknown, where: string): void {
  if (typeof value === 'function' || languageTagOf(value)) return;
  throw new ImproperlyConfigured(`${where} must be a language tag, such as 'de-CH', or a function of the request.`);
}
