/** What to print, and the exit status. */
export interface Outcome {
  readonly text: string;
  readonly status?: number;
}

export interface Command {
  readonly operands: string;
  readonly summary: string;
  /** A flag with a `value` takes an argument, and may be repeated. */
  readonly flags: Readonly<Record<string, { readonly value?: string; readonly help: string }>>;
  run(module: string, flags: Readonly<Record<string, unknown>>, ...rest: string[]): Promise<Outcome>;
}

export const JSON_FLAG = { json: { help: 'Prints JSON.' } };

export function asJson(data: unknown): string {
  return JSON.stringify(data, undefined, 2);
}
