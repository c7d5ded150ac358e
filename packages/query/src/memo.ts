/** Remembers what has been worked out, up to `most` values. Then the oldest is forgotten. */
export class Memo<Value> {
  readonly #values = new Map<string, Value>();

  constructor(private readonly most: number) {}

  of(key: string, make: () => Value): Value {
    const known = this.#values.get(key);
    if (known !== undefined) return known;
    const value = make();
    if (key.length > MAX_KEY_LENGTH) return value;
    if (this.#values.size >= this.most) this.#values.delete(this.#values.keys().next().value ?? '');
    this.#values.set(key, value);
    return value;
  }
}

/** With this, the number of values also bounds their size. */
const MAX_KEY_LENGTH = 4000;

const MAX_FOR_EACH = 200;

/** A function that makes its value once for each object, and keeps it as long as the object lives. `aid` counts only then. */
export function memoizeWeak<Owner extends object, Value, Aid = void>(
  make: (owner: Owner, aid: Aid) => Value,
): (owner: Owner, aid: Aid) => Value {
  const values = new WeakMap<Owner, Value>();
  return (owner, aid) => {
    let value = values.get(owner);
    if (value === undefined) values.set(owner, (value = make(owner, aid)));
    return value;
  };
}

/** A memo for each object, such as for each model. */
export function memoPer<Value>(): (owner: object) => Memo<Value> {
  return memoizeWeak(() => new Memo<Value>(MAX_FOR_EACH));
}

/** A key for a list of names. What is no name, as a slip in plain JavaScript, gets a key that no list of names has. */
export function keyOfNames(names: readonly unknown[]): string {
  let key = '';
  for (const name of names) key += typeof name === 'string' ? `${String(name.length)}:${name}` : '?';
  return key;
}
