// The views that are about no model.
import { AllowAny, Reply, TemplateView, View, type Awaitable, type Context, type Html } from '../../../main';
import { AdminModel } from '../admin-model';
import type { Site } from '../registration';
import { indexPage } from '../pages/index-page';
import { errorPage } from '../pages/layout';

/** Lists the models that the user may see. */
export class AdminIndex extends TemplateView {
  site!: Site;
  override templateName = 'admin/index';
  override builtInTemplate = (context: Context): Promise<Html> => indexPage(this, this.site, context);

  protected override async getContextData(): Promise<Context> {
    const visible = await AdminModel.visibleIn(this, this.site);
    return {
      ...super.getContextData(),
      models: visible.map((model) => ({ name: model.pluralName, url: model.path('list') })),
    };
  }

  protected override handleException(error: Error): Awaitable<Reply> {
    return errorPage(this, this.site, error) ?? super.handleException(error);
  }
}

/** Sends the stylesheet or the script. The URL has a digest of the content, so a browser can keep it. */
export class AdminAsset extends View {
  content = '';
  type = '';
  override permissions = [AllowAny];

  protected get(): Reply {
    return new Reply(this.content, {
      headers: { 'Content-Type': this.type, 'Cache-Control': 'public, max-age=86400' },
    });
  }
}
