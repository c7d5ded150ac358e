import type { FieldSpec } from './field-spec';

type Bounds = Pick<FieldSpec, 'min' | 'max' | 'minLength' | 'maxLength' | 'format'>;

/** Collects a field's limits from its options, column, decorators and schema, so that clients can be told in advance. */
export function boundsOf(spec: FieldSpec): Bounds {
  const of = (name: string, index = 0): number | undefined => ruleValue(spec, name, index) as number | undefined;
  const { stated } = spec;
  const longest = [spec.maxLength, stated?.maxLength, of('maxLength'), of('isLength', 1), of('arrayMaxSize')].filter(
    (length) => length !== undefined,
  );
  return {
    min: spec.min ?? of('min') ?? stated?.min,
    max: spec.max ?? of('max') ?? stated?.max,
    minLength: spec.minLength ?? of('minLength') ?? of('isLength') ?? of('arrayMinSize') ?? stated?.minLength,
    maxLength: longest.length > 0 ? Math.min(...longest) : undefined,
    format:
      spec.format ??
      stated?.format ??
      (spec.rules?.has(/^isEmail$/) ? 'email' : spec.rules?.has(/^isUrl$/) ? 'url' : undefined),
  };
}

/** Returns an argument of the decorator `name`. */
export function ruleValue({ rules }: FieldSpec, name: string, index = 0): unknown {
  return rules?.active.find((rule) => rule.name === name && !rule.each)?.constraints[index];
}
