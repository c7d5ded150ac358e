/** `text` on one line, with its control characters spelt out. Errors are logged, so a client's text in one goes through this. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
