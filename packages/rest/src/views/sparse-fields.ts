import type { View } from '../../../core';
import type { SerializerBinding } from '../serializers/serializer-binding';

/** Returns the fields that the client requested, or `undefined` if it wants all of them. */
export function sparseFieldsOf(view: View & { readonly fieldsParam?: string | null }): SerializerBinding['only'] {
  const { fieldsParam: parameter } = view;
  if (!parameter) return undefined;
  const names = (view.query[parameter] ?? '').split(',').map((name) => name.trim());
  return names.some(Boolean) ? { names: names.filter(Boolean), parameter } : undefined;
}
