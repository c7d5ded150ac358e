/** A cache of up to `maxSize` computed values. When it is full, the oldest is evicted. */
export class Memo<Value> {
  readonly #values = new Map<string, Value>();

  constructor(private readonly maxSize: number) {}

  of(key: string, make: () => Value): Value {
    const known = this.#values.get(key);
    if (known !== undefined) return known;
    const value = make();
    if (key.length > MAX_KEY_LENGTH) return value;
    if (this.#values.size >= this.maxSize) this.#values.delete(this.#values.keys().next().value ?? '');
    this.#values.set(key, value);
    return value;
  }
}

/** Longer keys are not cached, so that limiting the number of entries also limits their size. */
const MAX_KEY_LENGTH = 4000;

const MAX_ENTRIES_PER_OWNER = 200;

/** Memoizes `make` by its first argument, for as long as that object lives. `extra` is only used on the first call. */
export function memoizeWeak<Owner extends object, Value, Extra = void>(
  make: (owner: Owner, extra: Extra) => Value,
): (owner: Owner, extra: Extra) => Value {
  const values = new WeakMap<Owner, Value>();
  return (owner, extra) => {
    let value = values.get(owner);
    if (value === undefined) values.set(owner, (value = make(owner, extra)));
    return value;
  };
}

/** Returns a function that keeps one `Memo` per object, such as per model. */
export function memoPerOwner<Value>(): (owner: object) => Memo<Value> {
  return memoizeWeak(() => new Memo<Value>(MAX_ENTRIES_PER_OWNER));
}

/** One list of names, and those that begin with it. */
interface Branch<Value> {
  value?: Value;
  longer?: Map<unknown, Branch<Value>>;
}

const MAX_NAMES_PER_OWNER = 2000;

/** As `Memo`, by a list of names. It builds no key, and starts again when it is full. */
export class NamesMemo<Value> {
  #root: Branch<Value> = {};
  #size = 0;

  of(names: readonly unknown[], make: () => Value): Value {
    let branch: Branch<Value> | undefined = this.#root;
    for (const name of names) branch = branch?.longer?.get(name);
    return branch?.value ?? this.#add(names, make());
  }

  #add(names: readonly unknown[], value: Value): Value {
    if (names.join().length > MAX_KEY_LENGTH) return value;
    if (this.#size >= MAX_NAMES_PER_OWNER) [this.#root, this.#size] = [{}, 0];
    let branch = this.#root;
    for (const name of names) {
      const next = branch.longer?.get(name) ?? {};
      (branch.longer ??= new Map()).set(name, next);
      branch = next;
    }
    this.#size += names.length;
    return (branch.value = value);
  }
}

/** Returns a function that keeps one `NamesMemo` per object, such as per model. */
export function namesMemoPerOwner<Value>(): (owner: object) => NamesMemo<Value> {
  return memoizeWeak(() => new NamesMemo<Value>());
}
