import { onThisSite } from '../../core';
import { ImproperlyConfigured, suggestion } from '../../query';

/** `template` with each `{name}` replaced by its value, escaped so that it stays within its part of the URL. */
export function fillUrl(template: string, values: Readonly<Record<string, string>>, origin: string): string {
  const url = template.replace(/\{(\w+)\}/g, (_placeholder, name: string) => {
    const value = values[name];
    if (value !== undefined) return encodeURIComponent(value);
    const cure = suggestion(name, Object.keys(values)) || ` Add :${name} to the route.`;
    throw new ImproperlyConfigured(`${origin} names {${name}}, which the route does not give.${cure}`);
  });
  // An empty value at the start of a path would leave two slashes, and so name a host.
  return /^\/(?!\/)/.test(template) ? onThisSite(url) : url;
}
