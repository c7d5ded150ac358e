import type { Input } from './field-spec';

const forms = new WeakSet<object>();

/** Marks a body as coming from an HTML form, where every value is text and a list is a repeated name. */
export function markAsForm<Body extends object>(body: Body): Body {
  forms.add(body);
  return body;
}

export function isForm(body: unknown): boolean {
  return typeof body === 'object' && body !== null && forms.has(body);
}

/**
 * Converts form values to their JSON equivalents. A missing checkbox stays missing, because only the page knows that it
 * had one.
 */
export function asJson(
  inputs: readonly Input[],
  form: Record<string, unknown>,
  partial: boolean,
): Record<string, unknown> {
  return Object.fromEntries(
    inputs.map((input) => [
      input.name,
      valueOf(input, Object.hasOwn(form, input.name) ? form[input.name] : undefined, partial),
    ]),
  );
}

function valueOf({ spec, isChosen }: Input, given: unknown, partial: boolean): unknown {
  if (spec.type === 'list')
    return given === undefined && (partial || !isChosen)
      ? undefined
      : [given ?? []].flat().filter((item) => item !== '');
  const last: unknown = Array.isArray(given) ? given.at(-1) : given;
  if (last !== '' || (spec.type === 'text' && spec.allowBlank)) return last;
  if (spec.allowNull) return null;
  return spec.required ? last : undefined;
}
