import { isDeepStrictEqual } from 'node:util';
import type { Schema } from './json-schema';

/** The named parts of one document. */
export class Components {
  readonly schemas: Record<string, Schema> = {};
  readonly securitySchemes: Record<string, Schema> = {};

  /** Registers `schema`, and returns a reference to it. */
  refer(name: string, schema: Schema): Schema {
    return { $ref: `#/components/schemas/${register(this.schemas, name, schema)}` };
  }

  /** Registers `scheme`, and returns its name. */
  secure(name: string, scheme: Schema): string {
    return register(this.securitySchemes, name, scheme);
  }
}

/** If a different value already has the name, appends a number. */
function register(known: Record<string, Schema>, wanted: string, value: Schema): string {
  const base = wanted.replace(/[^\w.-]/g, '') || 'Unnamed';
  for (let number = 1; ; number++) {
    const name = number === 1 ? base : base + String(number);
    if (!Object.hasOwn(known, name)) known[name] = value;
    if (isDeepStrictEqual(known[name], value)) return name;
  }
}
