import { mixin, type Reply, type Awaitable, type Permission, type QuerySet } from '../../../main';
import { AdminModel } from '../admin-model';
import type { ModelAction } from '../options';
import { errorPage } from '../pages/layout';
import type { Registration } from '../registration';

/** What the views of a registered model share: its rows, its permissions, its templates and its error page. */
export const InAdmin = mixin()(
  (Base) =>
    class InAdmin extends Base {
      /** The site sets these three when it mounts the view. */
      registration!: Registration;
      /** What the user must be allowed to do with the model. */
      needs: readonly ModelAction[] = [];
      /** The last part of the names of the templates that replace the built-in page. */
      pageName = '';

      get adminModel(): AdminModel {
        return AdminModel.of(this, this.registration);
      }

      override async getPermissions(): Promise<readonly Permission[]> {
        return [...(await super.getPermissions()), ...this.needs.map((action) => this.adminModel.permission(action))];
      }

      override getQueryset(): QuerySet<unknown> {
        return this.adminModel.rows;
      }

      override getTemplateNames(): string[] {
        return [`admin/${this.registration.slug}/${this.pageName}`, `admin/${this.pageName}`];
      }

      override handleException(error: Error): Awaitable<Reply> {
        return errorPage(this, this.registration.site, error) ?? super.handleException(error);
      }
    },
);
