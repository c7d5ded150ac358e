// Sends random requests to the site of a plan. With the same seed and the same replies, it sends the same ones.
import { postedBy } from '../admin-pages';
import type { Random } from '../random';
import { untouchedForm } from '../untouched-form';
import { namesOf, OWN_FIELDS } from './site';
import { IDS, LAST_ID, PUBLIC_ID, UNNAMED_ID, WORDS, type Plan, type Row, type TenantTable } from './world';

export interface Exchange {
  readonly request: string;
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: string;
}

const LISTS = ['pages', 'cursor', 'builder', 'export', 'list'];
const WRITABLE = ['columns', 'relations', 'chosen', 'nested', 'own', 'builder'];

export class Visitor {
  readonly exchanges: Exchange[] = [];
  #table!: TenantTable;

  constructor(
    private readonly random: Random,
    private readonly plan: Plan,
    private readonly origin: string,
    private readonly hasColumns: boolean,
  ) {}

  /** Reads `table` through each of its views. */
  async read(table: TenantTable): Promise<void> {
    this.#table = table;
    const { random } = this;
    for (const path of ['columns', 'relations', 'nested', 'own', 'array', 'builder'])
      for (const suffix of random.oneIn(2) ? ['', `/${this.#id()}`] : [`/${this.#id()}`])
        await this.#send('GET', path + suffix);
    for (const path of LISTS)
      for (const query of [this.#filter(), this.#ordering(), `search=${random.pick(WORDS)}`]) {
        const { next } = await this.#send('GET', `${path}?${query}`);
        if (next) await this.#send('GET', `${path}${new URL(next).search}`);
      }
    for (const column of namesOf(this.plan, table, this.hasColumns).columns)
      await this.#send('GET', `pages?${column}__isnull=true`);
    for (const path of ['below', 'list', 'detail', 'button']) await this.#send('GET', `${path}/${this.#id()}`);
    for (const path of ['direct', 'others', 'others?paged=1', 'archive', `archive/${2020 + random.below(3)}`])
      await this.#send('GET', path);
  }

  /** Writes to `table` in each way once. */
  async write(table: TenantTable): Promise<void> {
    this.#table = table;
    const { random } = this;
    const { relations, columns } = namesOf(this.plan, table, this.hasColumns);
    for (const path of WRITABLE) {
      const id = this.#id();
      const shown = await this.#send('GET', `${path}/${id}`);
      const isNested = path === 'nested' || path === 'own';
      const changes = () =>
        isNested ? this.#nestedChanges(shown) : this.#changes(path === 'columns' ? columns : relations);
      await this.#send('PUT', `${path}/${id}`, { ...shown, name: this.#name() });
      await this.#send('PATCH', `${path}/${id}`, changes());
      if (random.oneIn(2)) await this.#send('POST', path, { ...this.#values(), ...changes() });
    }
    await this.#send(
      'POST',
      'columns',
      [1, 2].map(() => ({ ...this.#values(), ...this.#changes(columns) })),
    );
    await this.#send('POST', `below/${this.#id()}`, this.#values());
    await this.#send('POST', 'direct', { ...this.#values(), ...this.#changes(relations) });
    for (const names of [relations, columns])
      await this.#send('PATCH', `direct?id=${this.#id()}&id=${this.#id()}`, this.#changes(names));
    await this.#send('PATCH', `direct?id=${this.#id()}`, { [random.pick([...columns, 'up0'])]: null });
    for (const path of ['new', `edit/${this.#id()}`, `inline/${this.#id()}`, 'table']) await this.#submit(path);
    await this.#import(relations.at(-1)!);
    const [method, path] = random.pick([
      ['DELETE', 'relations/'],
      ['DELETE', 'direct?id='],
      ['POST', 'remove/'],
    ] as const);
    await this.#send(method, path + this.#id());
  }

  /** Reads `table` with each form of queryset, and with the serializers that load their own rows. */
  async readByExpressions(table: TenantTable): Promise<void> {
    this.#table = table;
    for (const path of ['expressions', 'selected', 'tree']) await this.#send('GET', path);
  }

  /** Writes rows that are found by their values, and rows that a list names. */
  async writeMany(table: TenantTable): Promise<void> {
    this.#table = table;
    const { relations } = namesOf(this.plan, table, this.hasColumns);
    for (const query of ['', '?update=1'])
      await this.#send('POST', `expressions${query}`, { ...this.#values(), up0: 1 });
    for (const ids of [[1, 3], [1, 2], [PUBLIC_ID], [this.#id(), this.#id()]])
      await this.#send(
        'PATCH',
        'bulk',
        ids.map((id) => ({ id, ...this.#changes(relations) })),
      );
    for (const ids of [[7, 2], [7, PUBLIC_ID], [7]]) await this.#send('DELETE', 'bulk', ids);
  }

  /** Reads each page of the admin, and searches in each autocomplete. */
  async readAdmin(table: TenantTable): Promise<void> {
    this.#table = table;
    const { random } = this;
    const { relations } = namesOf(this.plan, table, this.hasColumns);
    const queries = [
      '',
      `search=${random.pick(WORDS)}`,
      `up0=${this.#id()}`,
      'ordering=up0__name',
      'ordering=-n0&page=2',
      'day__year=2021',
    ];
    for (const query of queries) await this.#send('GET', `admin/?${query}`);
    for (const id of [1, 2, this.#id()])
      for (const page of ['view', 'change', 'delete']) await this.#send('GET', `admin/${id}/${page}/`);
    for (const name of relations)
      for (const term of ['', random.pick(WORDS), '2'])
        await this.#send('GET', `admin/add/?_autocomplete=${name}&_term=${term}`);
    for (const path of [
      'export/?format=csv',
      'action/?_action=delete&_all=1',
      'action/?_action=zero&_selected=1&_selected=2',
    ])
      await this.#send('GET', `admin/${path}`);
  }

  async writeInAdmin(table: TenantTable): Promise<void> {
    this.#table = table;
    for (const path of ['', 'add/', '1/change/', `${this.#id()}/change/`]) await this.#submit(`admin/${path}`);
    const { html } = await this.#send('GET', 'admin/1/change/');
    const searching = postedBy(html ?? '');
    searching.set('up0-search', this.random.pick(WORDS));
    await this.#send('POST', 'admin/1/change/', searching);
    for (const path of [
      'action/?_action=zero&_all=1',
      'action/?_action=zero&_selected=1&_selected=2',
      'action/?_action=delete&_selected=7&_selected=4',
      `${this.#id()}/delete/`,
    ])
      await this.#send('POST', `admin/${path}`, new URLSearchParams());
  }

  /** Adds rows to each relation of one of the user's rows, and removes them. */
  async editLinks(table: TenantTable): Promise<void> {
    this.#table = table;
    for (const { name } of table.toMany)
      for (const edit of ['add', 'remove'])
        for (const id of [2, 4, PUBLIC_ID]) await this.#send('PATCH', `direct?id=1&edit=${edit}`, { [name]: [id] });
  }

  /** Empties each relation of the user's own rows, and tries in each way to take or delete a public row. */
  async destroy(table: TenantTable): Promise<void> {
    this.#table = table;
    for (const { name } of table.toMany) await this.#send('PATCH', 'direct?id=1', { [name]: [PUBLIC_ID] });
    for (const changes of [{ tenant: 1 }, { up0: 1 }]) await this.#send('PATCH', `direct?id=${PUBLIC_ID}`, changes);
    for (const id of [3, 5, 7]) {
      for (const { name } of table.toMany) await this.#send('PATCH', `direct?id=${id}`, { [name]: [] });
      await this.#send('PATCH', `direct?id=${id}`, { [table.toOne.at(-1)!.name]: null });
    }
    await this.#send('DELETE', `direct?id=${PUBLIC_ID}`);
  }

  #filter(): string {
    const [name, lookups] = this.random.pick(
      Object.entries(namesOf(this.plan, this.#table, this.hasColumns).filterFields),
    );
    const lookup = this.random.pick(lookups);
    if (lookup === 'exact') return `${name}=${this.#id()}`;
    return `${name}__${lookup}=${lookup === 'isnull' ? this.random.oneIn(2) : 1 + this.random.below(3)}`;
  }

  #ordering(): string {
    const { orderingFields } = namesOf(this.plan, this.#table, this.hasColumns);
    return `ordering=${this.random.pick(['', '-'])}${this.random.pick(orderingFields)}`;
  }

  #id(): number {
    return this.random.oneIn(12) ? LAST_ID + 1 : this.random.pick(IDS);
  }

  #name(): string {
    return `${this.random.pick(WORDS)}${this.random.below(100)}`;
  }

  #values(): Row {
    return { tenant: this.random.oneIn(6) ? 2 : 1, name: this.#name(), amount: this.random.below(4) };
  }

  /** No write adds a link that exists and is hidden, which would fail a unique check. */
  #reference(name: string): number | undefined {
    const id = this.#id();
    return (name === 'notesTo' && id === UNNAMED_ID) || (name === 'notesFrom' && id <= 3) ? undefined : id;
  }

  #changes(names: readonly string[]): Row {
    const { random } = this;
    const name = random.pick([...names, ...names, ...OWN_FIELDS]);
    if (OWN_FIELDS.includes(name)) return { [name]: this.#values()[name] };
    if (name.startsWith('up')) return { [name]: random.oneIn(4) ? null : this.#id() };
    return { [name]: Array.from({ length: random.below(3) }, () => this.#reference(name) ?? []).flat() };
  }

  #nestedChanges(shown: Row): Row {
    const { random } = this;
    const { name } = random.pick([...this.#table.toOne, ...this.#table.toMany]);
    const added = random.oneIn(2) ? { ...this.#values(), up0: this.#id() } : this.#reference(name);
    if (name.startsWith('up')) return { [name]: random.oneIn(4) ? null : added };
    const kept = [shown[name] ?? []].flat().filter(() => !random.oneIn(4));
    return {
      [name]: [...kept.map((row) => (random.oneIn(2) ? { ...row, ...this.#values() } : row)), added ?? []].flat(),
    };
  }

  /** Sends a form back with a few of its inputs changed. */
  async #submit(path: string): Promise<void> {
    const { random } = this;
    const { html = '' } = await this.#send('GET', path);
    const data = path.startsWith('admin/') ? postedBy(html) : new URLSearchParams(untouchedForm(html));
    const names = [...new Set(Array.from((html as string).matchAll(/ name="([^"]+)"/g), ([, name]) => name!))];
    const fill = (name: string) => {
      const field = name.split('-').at(-1)!;
      if (field === 'DELETE' || field in this.#values()) data.set(name, String(this.#values()[field] ?? 'on'));
      else if (/^(id|up\d|t\d|pairs|notes)/.test(field)) data.set(name, String(this.#reference(field) ?? ''));
    };
    const isBlank = (name: string) => OWN_FIELDS.includes(name.split('-').at(-1)!) && data.get(name) === '';
    if (/^(new|admin\/add)/.test(path) || random.oneIn(2)) names.filter(isBlank).forEach(fill);
    if (names.length > 0) for (const name of [random.pick(names), random.pick(names)]) fill(name);
    await this.#send('POST', path, data);
  }

  async #import(relation: string): Promise<void> {
    const lineOf = (id: number | '') =>
      [id, ...Object.values(this.#values()), this.#id(), this.#reference(relation)].join();
    const lines = [['id', ...OWN_FIELDS, 'up0', relation].join(), lineOf(this.#id()), lineOf(this.#id()), lineOf('')];
    const data = new FormData();
    data.set('file', new Blob([lines.join('\n')]), 'rows.csv');
    await this.#send('POST', 'import', data, lines.join(' '));
  }

  async #send(method: string, path: string, data?: object, shownAs?: string): Promise<Row> {
    const isForm = data instanceof URLSearchParams || data instanceof FormData;
    const sent = isForm ? data : data && JSON.stringify(data);
    const isAdmin = path.startsWith('admin/');
    const url = isAdmin ? path.replace('admin/', `/admin/${this.#table.name}/`) : `/${this.#table.name}/${path}`;
    const reply = await fetch(this.origin + url, {
      ...{ method, body: sent, redirect: 'manual' },
      headers: isForm || !data ? {} : { 'Content-Type': 'application/json' },
    });
    const { date: _date, ...headers } = Object.fromEntries(reply.headers);
    const body = await reply.text();
    const request = `${method} ${url} ${shownAs ?? (sent as string | undefined)?.toString() ?? ''}`;
    this.exchanges.push({ request, status: reply.status, headers, body });
    return body.startsWith('{') ? JSON.parse(body) : isAdmin ? { html: body } : {};
  }
}
