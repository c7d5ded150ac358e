import { Format, type Table, type TableRecord } from './format';

/** Writes a JSON array with one row per line. */
export class JSONFormat extends Format {
  readonly format = 'json';
  readonly mediaType = 'application/json';

  protected override header(): string {
    return '[';
  }

  protected rows(records: readonly TableRecord[], _table: Table, start: number): string {
    return `${start > 0 ? ',' : ''}\n${records.map((record) => JSON.stringify(record)).join(',\n')}`;
  }

  protected override footer(): string {
    return '\n]\n';
  }
}

/** Writes one JSON object per line. */
export class JSONLinesFormat extends Format {
  readonly format = 'jsonl';
  readonly mediaType = 'application/jsonl';

  protected rows(records: readonly TableRecord[]): string {
    return records.map((record) => `${JSON.stringify(record)}\n`).join('');
  }
}

/** Writes a list of mappings. Values are written as JSON, which is valid YAML, so that "no" stays a string. */
export class YAMLFormat extends Format {
  readonly format = 'yaml';
  readonly mediaType = 'application/yaml';

  protected rows(records: readonly TableRecord[]): string {
    const key = (name: string): string =>
      /^(?!(true|false|null|yes|no|on|off)$)[a-z]\w+$/i.test(name) ? name : yamlOf(name);
    const lines = (record: TableRecord): string[] =>
      Object.entries(record).map(([name, value]) => `${key(name)}: ${yamlOf(value)}`);
    return records.map((record) => `- ${lines(record).join('\n  ')}\n`).join('');
  }

  protected override footer(_table: Table, count: number): string {
    return count === 0 ? '[]\n' : '';
  }
}

/** JSON does not escape some characters that YAML forbids or treats as line breaks. */
function yamlOf(value: unknown): string {
  return JSON.stringify(value ?? null).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
