import { distance } from 'fastest-levenshtein';

/** `Did you mean "title"?`, if one of `known` is close to `name`. */
export function suggestion(name: string, known: Iterable<string>): string | undefined {
  const closest = closestName(name, known);
  return closest === undefined ? undefined : `Did you mean "${closest}"?`;
}

/** The one of `known` that `name` is most likely a typo of, if any is close enough. */
export function closestName(name: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.max(name.length > 4 ? 2 : 1, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least || (edits === 2 && least === 2 && isShuffled(name, candidate)))
      [best, least] = [candidate, edits];
  }
  return best;
}

/** Two letters in each other's place are two edits, which is otherwise too many for a short name. */
function isShuffled(name: string, candidate: string): boolean {
  return Array.from(name).sort().join() === Array.from(candidate).sort().join();
}

/** Whether `name` is `right` with a slip of the finger. It is stricter than `suggestion`, as it may refuse a name. */
export function isMisspelling(name: string, right: string): boolean {
  const edits = distance(name, right);
  const isNear = edits === 1 || (edits === 2 && (right.length > 10 || isShuffled(name, right)));
  return isNear && name.startsWith(right.charAt(0));
}
