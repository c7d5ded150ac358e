import type { FieldDescription, ModelDescription, SchemaDescription } from '../description';

const TYPES: Record<string, string> = {
  Int: 'number',
  Float: 'number',
  Boolean: 'boolean',
  Bytes: 'Uint8Array',
  Json: 'unknown',
  DateTime: 'Date',
};

/** Generates a module with a constant for each model. TypeScript output also has a row interface of the same name. */
export function moduleOf(schema: SchemaDescription, extension: string): string {
  const isTyped = extension.endsWith('ts');
  const models = Object.entries(schema.models).map(([name, model]) => {
    const value = `{ name: '${name}', schema: $schema };`;
    if (isTyped) return `${interfaceOf(name, model)}\n\nexport const ${name}: $Model<${name}> = ${value}`;
    return extension === '.cjs' ? `exports.${name} = ${value}` : `export const ${name} = ${value}`;
  });
  const head = isTyped ? "\nimport type { PrismaModel as $Model } from 'express-cbv/prisma';" : '';
  const description = `const $schema${isTyped ? ": $Model<unknown>['schema']" : ''} = ${JSON.stringify(schema, undefined, 2)};`;
  return `${[`// Written by \`prisma generate\`. Do not edit it.${head}`, description, ...models].join('\n\n')}\n`;
}

function interfaceOf(name: string, { fields, relations }: ModelDescription): string {
  const isRequired = (own: readonly string[] | undefined): boolean =>
    own !== undefined && fields.every((field) => !field.nullable || !own.includes(field.name));
  const lines = [
    ...fields.map((field) => `${field.name}: ${typeOf(field)}`),
    ...relations.map(
      (relation) =>
        `${relation.name}: ${relation.target}${relation.isList ? '[]' : isRequired(relation.fields) ? '' : ' | null'}`,
    ),
  ];
  return `export interface ${name} {\n${lines.map((line) => `  ${line};\n`).join('')}}`;
}

/** Returns the type that querysets use for a field. Decimals, bigints, dates and times are strings. */
function typeOf({ type, native, choices, isList, nullable }: FieldDescription): string {
  const one = choices
    ? Object.keys(choices)
        .map((choice) => `'${choice}'`)
        .join(' | ')
    : /^(Date|Time)$/.test(native?.[0] ?? '')
      ? 'string'
      : (TYPES[type] ?? 'string');
  return isList ? `(${one})[]` : nullable ? `${one} | null` : one;
}
