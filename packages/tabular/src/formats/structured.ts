import { Format, type Table, type TableRecord } from './format';

/** An array, with a row on each line. */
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

/** A row on each line. */
export class JSONLinesFormat extends Format {
  readonly format = 'jsonl';
  readonly mediaType = 'application/jsonl';

  protected rows(records: readonly TableRecord[]): string {
    return records.map((record) => `${JSON.stringify(record)}\n`).join('');
  }
}

/** A list of mappings. Each value is written as JSON, which YAML reads, so that "no" stays text. */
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

/** JSON leaves bare some characters that YAML forbids, or takes for the end of a line. */
function yamlOf(value: unknown): string {
  return JSON.stringify(value ?? null).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
