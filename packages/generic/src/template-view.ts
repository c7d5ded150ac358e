import type { Reply } from '../../core';
import type { Awaitable } from '../../query';
import { PageView, type ContextResult } from './page-view';
import { asData, type Context } from './render-template';

/**
 * Renders a template.
 *
 * @example app.all('/about', TemplateView.asView({ templateName: 'about' }))
 */
export class TemplateView extends PageView {
  protected async get(): Promise<Reply> {
    return this.render(await this.getContextData<unknown>());
  }

  /** Returns the route parameters, `view` and `extraContext`. Override to add to the context. */
  protected override getContextData<O = never>(): ContextResult<O, Context>;
  protected override getContextData<O = never>(): ContextResult<O, Context>;
  protected override getContextData(): Awaitable<object> {
    const own = super.getContextData();
    // A parameter that `extraContext` replaces is not marked, or a client could cancel an option by repeating its value.
    const params = Object.entries(this.params).filter(([name]) => !Object.hasOwn(own, name));
    return { ...asData(this, Object.fromEntries(params)), ...own };
  }
}
