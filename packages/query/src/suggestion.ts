import { distance } from 'fastest-levenshtein';

/** Returns `Did you mean "title"?` if one of `known` is close to `name`. */
export function suggestion(name: string, known: Iterable<string>): string | undefined {
  const closest = closestName(name, known);
  return closest === undefined ? undefined : `Did you mean "${closest}"?`;
}

/** Returns the name in `known` that `name` is most likely a typo of, if any is close enough. */
export function closestName(name: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let minEdits = Math.max(name.length > 4 ? 2 : 1, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < minEdits || (edits === 2 && minEdits === 2 && isAnagram(name, candidate)))
      [best, minEdits] = [candidate, edits];
  }
  return best;
}

/** Swapping two letters counts as two edits, which would otherwise be too many for a short name. */
function isAnagram(name: string, candidate: string): boolean {
  return Array.from(name).sort().join() === Array.from(candidate).sort().join();
}

/** Whether `name` is a typo of `right`. Stricter than `suggestion`, because a match may cause an error. */
export function isMisspelling(name: string, right: string): boolean {
  const edits = distance(name, right);
  const isNear = edits === 1 || (edits === 2 && (right.length > 10 || isAnagram(name, right)));
  return isNear && name.startsWith(right.charAt(0));
}
