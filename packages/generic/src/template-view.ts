import type { Reply } from '../../core';
import type { Awaitable } from '../../query';
import { PageView, type ContextResult } from './page-view';
import type { Context } from './template-reply';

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
    return { ...this.params, ...super.getContextData() };
  }
}
