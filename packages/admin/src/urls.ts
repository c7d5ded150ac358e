import type { View } from '../../main';
import type { Site } from './registration';

export function routeName({ options }: Site, ...parts: readonly string[]): string {
  return [options.name ?? 'admin', ...parts].join('-');
}

export function withQuery(path: string, query: URLSearchParams | string): string {
  return String(query) === '' ? path : `${path}?${String(query)}`;
}

/** The query of the request, without its empty values and the parameters `omitted`. */
export function queryOf(view: Pick<View, 'query' | 'queryAll'>, omitted: readonly string[] = []): URLSearchParams {
  const names = Object.keys(view.query).filter((name) => !omitted.includes(name));
  return new URLSearchParams(
    names.flatMap((name) =>
      view
        .queryAll(name)
        .filter(Boolean)
        .map((value): [string, string] => [name, value]),
    ),
  );
}
