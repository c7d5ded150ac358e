import jsTokens from 'js-tokens';

const NO_CODE = /Comment$|^WhiteSpace$|^LineTerminator/;

/** The tokens of a function's or a class's source, without comments and white space. */
export function tokensOf(code: unknown): string[] {
  const tokens = typeof code === 'function' ? [...jsTokens(Function.prototype.toString.call(code))] : [];
  return tokens.filter(({ type }) => !NO_CODE.test(type)).map(({ value }) => value);
}

/** Whether the source of `Class` reads a property called `name` on any object. */
export function readsMember(Class: unknown, name: string): boolean {
  const tokens = tokensOf(Class);
  const isRead = (index: number): boolean =>
    tokens[index - 1]?.endsWith('.')
      ? tokens[index + 1] !== '=' && tokens[index - 2] !== 'super'
      : /^[,}]$/.test(tokens[index + 1] ?? '');
  return tokens.some((token, index) => token === name && isRead(index));
}
