// The code of each validation message. It is kept beside the list of messages, which apps and clients read as plain text.

/** The code of a message that was given none. */
const DEFAULT_CODE = 'invalid';

const codesByList = new WeakMap<readonly string[], readonly string[]>();

/** Returns `messages` as a new list, in which each has `code`. Codes are spelled as in Django: `max_length`. */
export function withCode(code: string, messages: string | readonly string[]): string[] {
  const list = [messages].flat();
  codesByList.set(
    list,
    list.map(() => code),
  );
  return list;
}

export function codeAt(messages: readonly string[], index: number): string {
  return codesByList.get(messages)?.[index] ?? DEFAULT_CODE;
}

/** Joins lists of messages, and keeps their codes. */
export function joinMessages(lists: readonly (readonly string[])[]): string[] {
  const joined = lists.flat();
  if (joined.length > 0)
    codesByList.set(
      joined,
      lists.flatMap((list) => list.map((_message, index) => codeAt(list, index))),
    );
  return joined;
}
