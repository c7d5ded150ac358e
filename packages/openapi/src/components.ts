import { isDeepStrictEqual } from 'node:util';
import type { Schema } from './json-schema';

/** The named parts of one document. */
export class Components {
  readonly schemas: Record<string, Schema> = {};
  readonly securitySchemes: Record<string, Schema> = {};

  /** Registers `schema`, and returns a reference to it. A function is given that reference, for a schema that has itself. */
  refer(name: string, schema: Schema | ((itself: Schema) => Schema)): Schema {
    return referenceTo(
      register(this.schemas, name, (free) => (typeof schema === 'function' ? schema(referenceTo(free)) : schema)),
    );
  }

  /** Registers `scheme`, and returns its name. */
  secure(name: string, scheme: Schema): string {
    return register(this.securitySchemes, name, () => scheme);
  }
}

function referenceTo(name: string): Schema {
  return { $ref: `#/components/schemas/${name}` };
}

/** If a different value already has the name, appends a number. */
function register(known: Record<string, Schema>, wanted: string, valueAs: (name: string) => Schema): string {
  const base = wanted.replace(/[^\w.-]/g, '') || 'Unnamed';
  for (let number = 1; ; number++) {
    const name = number === 1 ? base : base + String(number);
    const value = valueAs(name);
    if (!Object.hasOwn(known, name)) known[name] = value;
    if (isDeepStrictEqual(known[name], value)) return name;
  }
}
