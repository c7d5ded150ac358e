// The limits on how deep serializers nest.
import { ImproperlyConfigured } from '../../../query';
import type { BindContext } from './bound-field';
import type { Declared } from './declared';
import type { SerializerBinding } from './serializer-binding';

const MAX_DEPTH = 10;

/** Rows that refer to each other would multiply with each level. */
const MAX_RECURSIVE_ROWS = 100_000;

/** The place of one nested field among the serializers that it is within. */
export class Nesting {
  /** Whether the serializer nests itself. Through another one, it does so only if `maxDepth` says that it is meant. */
  readonly isRecursive: boolean;
  readonly maxDepth: number;
  /** Whether the field is past `maxDepth`, so that replies leave it out and input may not have it. */
  readonly isTooDeep: boolean;
  readonly ofChild: Pick<SerializerBinding, 'depth' | 'lineage' | 'recursion'>;
  readonly #label: string;

  constructor(
    { className, depth, lineage, recursion }: BindContext,
    name: string,
    { serializerClass, options: { maxDepth } }: Extract<Declared, { kind: 'nested' }>,
  ) {
    const level = lineage.filter((Class) => Class === serializerClass).length;
    this.#label = `${className}.${name}`;
    this.isRecursive = maxDepth === undefined ? lineage.at(-1) === serializerClass : level > 0;
    this.maxDepth = maxDepth ?? MAX_DEPTH;
    this.isTooDeep = this.isRecursive && level > this.maxDepth;
    this.ofChild = this.isRecursive
      ? { depth: 1, lineage, recursion: recursion ?? { rows: 0 } }
      : { depth: depth + 1, lineage, recursion };
    if (depth >= MAX_DEPTH && !this.isRecursive) {
      throw new ImproperlyConfigured(`${this.#label} nests without end.`, {
        cure: 'Give the last level a serializer that nests nothing, or give the field a `maxDepth`.',
      });
    }
  }

  /** Counts rows that are about to be shown. */
  count(rows: number): void {
    const { recursion } = this.ofChild;
    if (!recursion || !this.isRecursive || (recursion.rows += rows) <= MAX_RECURSIVE_ROWS) return;
    throw new ImproperlyConfigured(`${this.#label} would show more than ${String(MAX_RECURSIVE_ROWS)} rows.`, {
      cure: 'Give it a lower `maxDepth`.',
    });
  }
}
