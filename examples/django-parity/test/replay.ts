// Sends the steps of a recorded case, and reduces each reply to what the case records of it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Step {
  url: string;
  method?: string;
  headers?: Record<string, string>;
  json?: unknown;
  expect?: unknown;
}

const read = (name: string) => readFileSync(join(__dirname, '../cases', name), 'utf8');

export function casesOf(part: string): Step[][] {
  return read(`${part}.jsonl`)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export class Replay {
  constructor(private readonly origin: string) {}

  async reset() {
    const reply = await this.send({ method: 'POST', url: '/__reset', json: JSON.parse(read('data.json')) });
    expect(reply.status).toBe(204);
  }

  async facts(step: Step) {
    const reply = await this.send(step);
    const { status, headers } = reply;
    const text = await reply.text();
    const facts: Record<string, unknown> = { status };
    if (headers.has('Location') && status >= 300) facts.location = this.link(headers.get('Location')!);
    if (status === 405 || step.method === 'OPTIONS') facts.allow = headers.get('Allow')?.split(', ').sort();
    if (text !== '' && status < 300) facts.body = JSON.parse(text);
    return facts;
  }

  private send({ url, method, headers, json }: Step) {
    const body = JSON.stringify(json);
    const type = json === undefined ? undefined : { 'content-type': 'application/json' };
    return fetch(this.origin + url, { method, headers: { ...type, ...headers }, body, redirect: 'manual' });
  }

  /** The order and the escaping of a query's parameters do not matter. */
  private link(text: string) {
    const url = new URL(text, this.origin);
    url.searchParams.sort();
    return url.href.replace(this.origin, '');
  }
}
