import { asArray, identityOfRow, isRecord, readMember, type QuerySet, type Relation } from '../../../query';
import type { NestedOptions } from './declared';
import type { MakeChild } from './nested-field';
import { errorAt, type NestedValue, type InputPath, type PendingRow } from './pending-row';
import type { Serializer } from './serializer';
import { serializerStateOf } from './serializer-binding';
import type { UntouchedValues } from './untouched-values';

/** On the validated values of a nested row: the stored row that they change, if any. It survives `{ ...values }`. */
const ORIGIN = Symbol('origin');

interface Draft {
  readonly [ORIGIN]?: { readonly row: unknown; readonly untouched: UntouchedValues | undefined };
}

/** The validated values of a nested serializer, with what is needed to store them later. */
export function draftOf(child: Serializer, row: unknown): Draft {
  return { ...child.validatedData, [ORIGIN]: { row, untouched: serializerStateOf(child).untouched } };
}

export function onlyUnlinks({ backReference }: Relation, { onRemove }: NestedOptions): boolean {
  return backReference === undefined || onRemove === 'unlink';
}

/** One item of a nested field. */
export interface NestedItem {
  /** The stored row that it names, or its key. Undefined for a new row. */
  readonly row: unknown;
  /** Undefined if the row is only linked. */
  readonly draft?: Draft | undefined;
  readonly path: InputPath;
}

/** What a nested field knows about writing its rows. */
export class NestedWriter {
  constructor(
    readonly relation: Relation,
    readonly table: () => QuerySet<unknown>,
    private readonly options: NestedOptions,
    private readonly makeChild: MakeChild,
  ) {}

  get onlyUnlinks(): boolean {
    return onlyUnlinks(this.relation, this.options);
  }

  /** An item that is a stored row, or a key, is only linked. */
  itemsOf({ value, path }: NestedValue): NestedItem[] {
    const { many, target } = this.relation;
    const items = many || value === null ? asArray(value ?? []) : [value];
    return items.map((item, index) => {
      const isDraft =
        isRecord(item) && (ORIGIN in item || target.key.some((field) => readMember(item, field) === undefined));
      const draft = isDraft ? (item as Draft) : undefined;
      return { row: draft ? draft[ORIGIN]?.row : item, draft, path: many ? [...path, String(index)] : path };
    });
  }

  /** Returns a serializer that is ready to save `draft`, with the `fixed` values too. */
  serializerOf({ [ORIGIN]: origin, ...values }: Draft, fixed?: Record<string, unknown>): Serializer {
    const child = this.makeChild(origin?.row, {}, fixed && { fixed });
    child.validatedData = values;
    serializerStateOf(child).untouched = origin?.untouched;
    return child;
  }

  /** Returns an error from writing `row` as the error of its item. */
  errorOf({ instance, path }: PendingRow, error: unknown): unknown {
    return errorAt(path, error, (errors) => serializerStateOf(this.makeChild(instance)).withPublicNames(errors));
  }

  /** The related rows of `parent`, if they were loaded with it. */
  rowsOf(parent: unknown): readonly unknown[] | undefined {
    const held = readMember(parent, this.relation);
    return held === undefined ? undefined : asArray(held ?? []);
  }

  readonly identityOf = (row: unknown): unknown => identityOfRow(this.relation.target, row);
}
