import { authorizationOf, scopesOf, type View } from '../../core';
import { scopesOn, type Model, type QuerySet } from '../../query';

/** The values that put a new row of `model` within its scope and the view's permissions. `rows` are the view's own. */
export function claimsOn(view: View, model: Model, rows: QuerySet<unknown> | undefined): Record<string, unknown> {
  const scopes = rows && scopesOf(view) && scopesOn(rows);
  return { ...scopes?.claimsOn(model), ...authorizationOf(view).claimsOn(model) };
}
