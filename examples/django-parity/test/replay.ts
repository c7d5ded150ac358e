// Sends the steps of a recorded case, and reduces each reply to what the case records of it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Step {
  url: string;
  method?: string;
  headers?: Record<string, string>;
  json?: unknown;
  form?: [string, string][];
  multipart?: [string, string][];
  raw?: string;
  walk?: boolean;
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

  facts(step: Step) {
    return step.walk ? this.walk(step) : this.exchange(step);
  }

  private async exchange(step: Step) {
    const reply = await this.send(step);
    const { status, headers } = reply;
    const text = await reply.text();
    const facts: Record<string, unknown> = { status };
    if (status >= 300 && status < 400) facts.location = this.link(headers.get('Location')!);
    if (status === 401) facts.challenge = headers.get('WWW-Authenticate')?.split(' ')[0];
    if (status === 429) facts.retryAfter = Number(headers.get('Retry-After')) > 0;
    if (status === 405 || step.method === 'OPTIONS') facts.allow = headers.get('Allow')?.split(', ').sort();
    if (text === '' || step.method === 'OPTIONS') return facts;
    if (status < 300) facts.body = JSON.parse(text, (_key, value) => this.withoutOrigin(value));
    // Only the shape of an error is recorded.
    else if (status >= 400 && step.url.startsWith('/api/'))
      facts.body = JSON.parse(text, (_key, value) => starred(value));
    return facts;
  }

  /** The ids of each page, by `next` to the last and then by `previous` to the first. */
  private async walk(step: Step) {
    const facts = { forward: [] as number[][], backward: [] as number[][] };
    let page: any = { next: step.url };
    for (const [link, pages] of [
      ['next', facts.forward],
      ['previous', facts.backward],
    ] as const) {
      while (page[link] && pages.length < 100) {
        page = await (await this.send({ ...step, url: this.link(page[link]) })).json();
        pages.push(page.results.map((row: any) => row.id));
      }
    }
    return facts;
  }

  send({ url, method, headers, json, form, multipart, raw }: Step) {
    const parts = new FormData();
    for (const [name, value] of multipart ?? []) parts.append(name, value);
    const body =
      json === undefined ? (multipart ? parts : form ? new URLSearchParams(form) : raw) : JSON.stringify(json);
    const type = json === undefined ? undefined : { 'content-type': 'application/json' };
    return fetch(this.origin + url, { method, headers: { ...type, ...headers }, body, redirect: 'manual' });
  }

  /** The order and the escaping of a query's parameters do not matter. */
  private link(text: string) {
    const url = new URL(text, this.origin);
    url.searchParams.sort();
    return url.href.replace(this.origin, '');
  }

  private withoutOrigin(value: unknown) {
    return typeof value === 'string' && value.startsWith(this.origin) ? `{origin}${this.link(value)}` : value;
  }
}

function starred(value: unknown) {
  if (typeof value === 'string') return '*';
  return Array.isArray(value) ? [...new Set(value)] : value;
}
