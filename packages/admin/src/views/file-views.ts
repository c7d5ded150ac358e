import { gettext, ValidationError, type Context, type Html, type QuerySet } from '../../../main';
import { ExportView, ImportView, type Columns, type ImportRow } from '../../../tabular';
import { reportSaved } from '../audit';
import { isLocked } from '../field-rules';
import { exportFormats, fileColumnsOf, keyNamesOf } from '../file-columns';
import { inListOrder, useListFilters } from '../filters';
import { importPage } from '../pages/confirm-pages';
import { InAdmin } from './in-admin';

/** Downloads the list as it is filtered. */
export class AdminExport extends InAdmin(ExportView<unknown>) {
  override renderers = exportFormats();
  override filterBackends = [];
  override openapi = null;

  override async getQueryset(): Promise<QuerySet<unknown>> {
    useListFilters(this, this.adminModel);
    return inListOrder(await super.getQueryset(), this.adminModel);
  }

  protected override getColumns(): Columns {
    return fileColumnsOf(this.adminModel);
  }
}

export class AdminImport extends InAdmin(ImportView<unknown>) {
  override templateName = 'admin/import';
  override openapi = null;
  override builtInTemplate = (context: Context): Promise<Html> => importPage(this.adminModel, context);

  protected override getColumns(): Columns {
    this.importKey = this.adminModel.admin.importKey ?? keyNamesOf(this.adminModel);
    return fileColumnsOf(this.adminModel);
  }

  /** `values` has only what differs from the stored row. */
  protected override validateRow({ object, values }: ImportRow): void {
    const locked =
      object === undefined ? [] : Object.keys(values).filter((name) => isLocked(this.adminModel, name, object));
    if (locked.length > 0)
      throw new ValidationError(
        Object.fromEntries(locked.map((name) => [name, gettext('You may not change this value.')])),
      );
  }
}

/** Saves the rows one at a time, which is slower, so that each can be reported. */
export class AuditedAdminImport extends AdminImport {
  protected override async saveRow(row: ImportRow): Promise<unknown> {
    const { adminModel: model } = this;
    const names = Object.keys(row.values).filter((name) => model.display.model.member(name));
    const valueOf = (name: string): unknown => {
      const field = model.display.field(name);
      return field.isMany ? field.values(row.object) : field.values(row.object)[0];
    };
    const before =
      row.object === undefined ? undefined : Object.fromEntries(names.map((name) => [name, valueOf(name)]));
    const saved = await super.saveRow(row);
    if (!this.dryRun) await reportSaved(model, model.display, saved, before, row.values, names);
    return saved;
  }
}
