import { addQuery, contextOf, HttpError, redirect, splitUrl, View, type HookResult, type Reply } from '../../core';
import type { Awaitable } from '../../query';
import { fillUrl } from './url-template';

/**
 * Redirects every method. Responds with 410 if there is no URL.
 *
 * @example app.all('/b/:pk', RedirectView.asView({ url: '/books/{pk}', permanent: true }))
 */
export class RedirectView extends View {
  /** The URL to redirect to. Each `{name}` is replaced by that route parameter. */
  url?: string;
  /** The name of a route to redirect to. It gets the same parameters. */
  patternName?: string;
  /** Responds with 301 instead of 302. */
  permanent = false;
  /** Appends the request's query string to the URL. */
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

  /** Returns `url`, or else the path of the route `patternName`, or else null. Override to compute it per request. */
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
