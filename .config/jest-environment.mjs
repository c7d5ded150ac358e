// Jest's environment for Node.js, without two costs that an app does not have.
import { AsyncLocalStorage } from 'node:async_hooks';
import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

/** Not `Date`, which fake timers replace. */
const BUILT_INS = `Array, ArrayBuffer, BigInt, Boolean, Buffer, Error, Function, Intl, JSON, Map, Math, Number, Object,
  Promise, Proxy, Reflect, RegExp, Set, String, Symbol, TypeError, Uint8Array, WeakMap, WeakSet, parseFloat, parseInt`;

const usedStorages = new Set();
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (...args) {
  usedStorages.add(this);
  return run.apply(this, args);
};

export default class Environment extends TestEnvironment {
  constructor(...args) {
    super(...args);
    // Each use of a global goes through a proxy of Jest's. A constant of the same name is found before it.
    runInContext(`const { ${BUILT_INS} } = globalThis;`, this.context);
  }

  teardown() {
    // Before Node.js 24, each storage that a test file leaves enabled slows down every promise of the later files.
    for (const storage of usedStorages) storage.disable();
    usedStorages.clear();
    return super.teardown();
  }
}
