import { onThisSite } from '../../core';
import { ImproperlyConfigured, suggestion } from '../../query';

export const PLACEHOLDER = /\{(\w+)\}/g;

/** Replaces each `{name}` in `template` with its value, escaped so that it stays within its part of the URL. */
export function fillUrl(
  template: string,
  values: Readonly<Record<string, string>>,
  origin: string,
  wildcards: readonly string[] = [],
): string {
  const foreign = Object.keys(values).find(
    (name) => template.includes(`%(${name})`) || template.split(/[/?]/).includes(`:${name}`),
  );
  if (foreign)
    throw new ImproperlyConfigured(`${origin} has a placeholder that would not be filled.`, {
      cure: `Write it as {${foreign}}.`,
    });

  const url = template.replace(PLACEHOLDER, (_placeholder, name: string) => {
    const value = values[name];
    if (value !== undefined)
      return (wildcards.includes(name) ? value.split('/') : [value]).map(encodeURIComponent).join('/');
    const cure = suggestion(name, Object.keys(values)) ?? `The names are: ${Object.keys(values).join(', ')}.`;
    throw new ImproperlyConfigured(`${origin} names {${name}}, which has no value.`, { cure });
  });
  // A value at the start of a path could produce two leading slashes, which a browser reads as a host.
  return url.startsWith('//') && !template.startsWith('//') ? onThisSite(url) : url;
}
