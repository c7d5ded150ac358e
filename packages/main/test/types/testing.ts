import { ListView, type QuerySet } from 'express-cbv';
import { hookOf, makeView } from 'express-cbv/testing';
import { Book } from './models';

class Books extends ListView<Book> {
  constructor(readonly service: { name: string }) {
    super();
  }

  protected shelf(number: number): string {
    return String(number);
  }
}

export async function hooksKeepTheirTypes(): Promise<[QuerySet<Book>, Book[], string]> {
  const view = await makeView(Books, { overrides: { model: Book } }, { name: 'mail' });
  // @ts-expect-error The constructor needs its service.
  await makeView(Books, {});
  // @ts-expect-error The hook takes a number.
  hookOf(view, 'shelf')('1');
  // @ts-expect-error There is no such hook.
  hookOf(view, 'getQuerySet')();
  return [hookOf(view, 'getQueryset')(), hookOf(view, 'getContextData')().objectList, hookOf(view, 'shelf')(1)];
}
