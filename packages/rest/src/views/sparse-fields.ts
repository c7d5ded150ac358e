import type { View } from '../../../core';
import type { SerializerBinding } from '../serializers/serializer-binding';

/** The only fields that the client has asked for, if it has. */
export function sparseFieldsOf(view: View & { readonly fieldsParam?: string | null }): SerializerBinding['only'] {
  const { fieldsParam: parameter } = view;
  if (!parameter) return undefined;
  const names = (view.query[parameter] ?? '').split(',').map((name) => name.trim());
  return names.some(Boolean) ? { names: names.filter(Boolean), parameter } : undefined;
}
