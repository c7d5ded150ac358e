import { compile, match, parse, type Token } from 'path-to-regexp';

/** The values of a route's parameters. A row will do, when its fields have their names: `id` stands for `pk`. */
export type RouteParams = object;

/** The path of a route, such as `/books/:pk`, as a way to make URLs. */
export class RoutePath {
  /** Every parameter, and those that a URL cannot do without. */
  readonly names: readonly string[];
  readonly required: readonly string[];
  readonly #tokens: readonly Token[];
  readonly #match: ReturnType<typeof match>;
  readonly #wildcards: readonly string[];
  readonly #fill: (params: Record<string, string | string[]>) => string;

  /** Undefined for a path that no URL can be made from, such as a regular expression. */
  static from(path: unknown): RoutePath | undefined {
    try {
      return typeof path === 'string' ? new RoutePath(inExpress5Syntax(path)) : undefined;
    } catch {
      return undefined;
    }
  }

  private constructor(path: string) {
    const parsed = parse(path);
    const all = flatten(parsed.tokens);
    this.#tokens = parsed.tokens;
    this.names = namesOf(all);
    this.required = namesOf(parsed.tokens);
    this.#wildcards = namesOf(all.filter((token) => token.type === 'wildcard'));
    this.#fill = compile(parsed);
    this.#match = match(parse(path.replace(/(?<=.)\/$/, '')), { decode: false });
  }

  /** Those of its parameters that `params` has a value for. */
  given(params: RouteParams): string[] {
    return this.names.filter((name) => textOf(params, name) !== '');
  }

  /** The parameters in `path`, as they are written there, if it is one of this route's. */
  paramsIn(path: string): Record<string, string> | undefined {
    const found = this.#match(path);
    return found ? (found.params as Record<string, string>) : undefined;
  }

  /** The path as `/books/{pk}`, once with and once without each part that is optional. */
  templates(): string[] {
    return templatesOf(this.#tokens);
  }

  fill(params: RouteParams): string {
    const values = this.given(params).map((name) => {
      const text = textOf(params, name);
      return [name, this.#wildcards.includes(name) ? text.split('/') : text] as const;
    });
    return this.#fill(Object.fromEntries(values));
  }
}

/** Express 4 writes `/:id(\\d+)`, `/:page?` and a bare `*`. */
function inExpress5Syntax(path: string): string {
  let wildcards = 0;
  return path
    .replace(/(:\w+)\((?:[^()]|\([^()]*\))*\)/g, '$1')
    .replace(/([/.]?:\w+)\?/g, '{$1}')
    .replace(/\*(?![\w"])/g, () => `*"${String(wildcards++)}"`);
}

function templatesOf([token, ...rest]: readonly Token[]): string[] {
  if (!token) return [''];
  const starts =
    token.type === 'group' ? ['', ...templatesOf(token.tokens)] : ['name' in token ? `{${token.name}}` : token.value];
  return starts.flatMap((start) => templatesOf(rest).map((end) => start + end));
}

function flatten(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token) => (token.type === 'group' ? flatten(token.tokens) : [token]));
}

function namesOf(tokens: readonly Token[]): string[] {
  return tokens.flatMap((token) => ('name' in token ? [token.name] : []));
}

function textOf(params: RouteParams, name: string): string {
  const value = Reflect.get(params, name === 'pk' && !('pk' in params) ? 'id' : name) as
    string | number | null | undefined;
  return String(value ?? '');
}
