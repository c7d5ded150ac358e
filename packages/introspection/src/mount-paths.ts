import type { Layer } from '../../core';

const GROUP = /\((?!\?)(?:\\.|\[(?:\\.|[^\]])*\]|\([^()]*\)|[^()])*\)/g;

/** Returns the paths passed to `use`. If Express kept only a regular expression, they are recovered from it. */
export function mountPathsOf({ rawPath, matchers, regexp, keys = [] }: Layer): unknown[] {
  if (rawPath !== undefined) return [rawPath].flat();
  const names = keys.map(({ name }) => String(name));
  return regexp ? pathsOf(regexp, names) : (matchers ?? []).flatMap(pathsOfMatcher);
}

/**
 * The pattern is hidden in a closure. This patches `RegExp.prototype.exec` for one call, to capture it and force a
 * match.
 */
function pathsOfMatcher(matcher: NonNullable<Layer['matchers']>[number]): unknown[] {
  const exec = Object.getOwnPropertyDescriptor(RegExp.prototype, 'exec') ?? {};
  const seen: RegExp[] = [];
  let match;
  try {
    RegExp.prototype.exec = function (this: RegExp) {
      Object.defineProperty(RegExp.prototype, 'exec', exec);
      seen.push(this);
      return new RegExp(`${this.source}|`).exec('')?.fill('value') ?? null;
    };
    match = matcher('');
  } finally {
    Object.defineProperty(RegExp.prototype, 'exec', exec);
  }
  return seen.flatMap((pattern) => pathsOf(pattern, match ? Object.keys(match.params) : []));
}

function pathsOf(pattern: RegExp, names: readonly string[]): unknown[] {
  let index = 0;
  const paths = pattern.source
    .replace(GROUP, () => `:${names[index++ % names.length] ?? ''}`)
    .replace(/\(\?=\\\/\|\$\)|\(\?:\\\/\$\)\?|\\\/\?/g, '')
    .replace(/\(\?:|(?<!\\)[)^]/g, '')
    .split('|');
  const isPlain = paths.every((path) => /^(\\[^\w]|:\w+\??|[^\\[\]{}()*+?.$])*$/.test(path));
  return isPlain ? paths.map((path) => path.replace(/\\(.)/g, '$1')) : [pattern];
}
