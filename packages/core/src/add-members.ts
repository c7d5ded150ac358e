/**
 * Gives `object` each of `members`, unless its class has a method or a getter of that name. A class field would hide
 * those, so a field that a released base class gains is `declare`d, and is set with this.
 */
export function addMembers(object: object, members: Readonly<Record<string, unknown>>): void {
  for (const name in members) if (!(name in object)) (object as Record<string, unknown>)[name] = members[name];
}

/** Whether a flag that `addMembers` sets is on. A member of the app's own may have its name, with any value. */
export function isOn(flag: unknown): boolean {
  return flag === true;
}
