import type { FieldSpec } from './field-spec';

type Bounds = Pick<FieldSpec, 'min' | 'max' | 'minLength' | 'maxLength' | 'format'>;

/** Collects a field's limits from its options, column and decorators, so that clients can be told in advance. */
export function boundsOf(spec: FieldSpec): Bounds {
  const of = (name: string, index = 0): number | undefined => ruleValue(spec, name, index) as number | undefined;
  const longest = [spec.maxLength, of('maxLength'), of('isLength', 1), of('arrayMaxSize')].filter(
    (length) => length !== undefined,
  );
  return {
    min: spec.min ?? of('min'),
    max: spec.max ?? of('max'),
    minLength: spec.minLength ?? of('minLength') ?? of('isLength') ?? of('arrayMinSize'),
    maxLength: longest.length > 0 ? Math.min(...longest) : undefined,
    format: spec.format ?? (spec.rules?.has(/^isEmail$/) ? 'email' : spec.rules?.has(/^isUrl$/) ? 'url' : undefined),
  };
}

/** Returns an argument of the decorator `name`. */
export function ruleValue({ rules }: FieldSpec, name: string, index = 0): unknown {
  return rules?.active.find((rule) => rule.name === name && !rule.each)?.constraints[index];
}
