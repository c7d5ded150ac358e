import { EVERYTHING, gettext, ValidationError, type Condition, type EditKind, type Visibility } from '../../../query';
import type { Values } from '../tables/rows';
import type { StoredRelation } from './stored-model';

/** A row, and all the rows that it is to be related to, or those that `edit` adds or removes. */
export interface Linking {
  readonly row: Values;
  readonly related: readonly Values[];
  readonly edit?: EditKind | undefined;
  readonly visibility?: Visibility | undefined;
}

/** Matches the related rows that the writer can see. It could not have named any other, so those stay. */
export function visibleTo([first]: readonly Linking[], { target }: StoredRelation): Condition {
  return first?.visibility?.isScoped(target) ? first.visibility.of(target) : EVERYTHING;
}

/**
 * A `new` row only gains links, and keeps any that a listener has given it. One that is `unlinked` is new, and is known
 * to have none.
 */
export type RowState = 'stored' | 'new' | 'unlinked';

export function cannotLeave({ name }: StoredRelation): ValidationError {
  return new ValidationError({ [name]: gettext('A row that belongs here cannot be left out.') });
}
