import { addQuery, contextOf, HttpError, redirect, splitUrl, View, type HookResult, type Reply } from '../../core';
import type { Awaitable } from '../../query';
import { fillUrl } from './url-template';

/**
 * Redirects every method. With nowhere to go, it answers 410.
 *
 * @example app.all('/b/:pk', RedirectView.asView({ url: '/books/{pk}', permanent: true }))
 */
export class RedirectView extends View {
  /** Where to go. Each `{name}` is replaced by that parameter of the route. */
  url?: string;
  /** The name of a route to go to, which is given the same parameters. */
  patternName?: string;
  /** Answers 301 instead of 302. */
  permanent = false;
  /** Passes the query on. */
  queryString = false;

  protected async get(): Promise<Reply> {
    const url = await this.getRedirectUrl<unknown>();
    if (!url) throw new HttpError(410);
    return redirect(url, { status: this.permanent ? 301 : 302 });
  }

  protected post(): Promise<Reply> {
    return this.get();
  }

  protected put(): Promise<Reply> {
    return this.get();
  }

  protected patch(): Promise<Reply> {
    return this.get();
  }

  protected delete(): Promise<Reply> {
    return this.get();
  }

  protected override options(): Promise<Reply> {
    return this.get();
  }

  /** `url`, else the route `patternName`, else null. Override to work it out from the request. */
  protected getRedirectUrl<O = never>(): HookResult<O, string | null, Awaitable<string | null | undefined>>;
  protected getRedirectUrl<O = never>(): HookResult<O, string | null, Awaitable<string | null | undefined>>;
  protected getRedirectUrl(): Awaitable<string | null | undefined> {
    const url = this.#target();
    return url && this.queryString ? addQuery(url, splitUrl(this.request.url)[1]) : url;
  }

  #target(): string | null {
    if (this.url) return fillUrl(this.url, this.params, `${this.constructor.name}.url`, contextOf(this).wildcards);
    return this.patternName ? this.reverse(this.patternName, this.params) : null;
  }
}
