import type { Application } from 'express';
import { contextOf } from '../../../core';
import {
  DeleteView,
  DetailView,
  FormView,
  ListView,
  explained,
  isMissing,
  missingTemplate,
  templateNameOf,
  type ObjectPage,
  type PageView,
} from '../../../generic';
import { callHook, sampleRows } from '../../../introspection';
import { ImproperlyConfigured } from '../../../query';
import { modelNameOf } from '../../../rows';
import type { Audit } from '../checking/audit';
import { adoptFormModel } from './form-checks';

type ViewClass = new (name: string, options: object) => { readonly path?: string; readonly engine?: unknown };

/** Looks for the template as Express would, without rendering it. */
export async function checkTemplate(audit: Audit<PageView>): Promise<void> {
  if (!audit.reliesOn('getTemplateNames') || !audit.reliesOn('render')) return;
  const { view, method } = audit;
  if (hasBuiltInTemplate(view)) return;
  if (view instanceof DeleteView && method !== 'GET' && !(view.formClass ?? view.fields)) return;
  checkNamedTemplate(audit, await templateOf(audit));
}

export function checkNamedTemplate(audit: Audit, name: string | undefined): void {
  const { app } = audit.route;
  if (name === undefined) return;
  const report = ({ problem, cure }: { problem: string; cure?: string | undefined }): void => {
    audit.report('missing-template', `${audit.className}: ${problem}`, { cure });
  };
  try {
    if (!exists(name, app)) report(missingTemplate([name], app));
  } catch (thrown) {
    const error = explained(thrown) as Error;
    report(error instanceof ImproperlyConfigured ? error : { problem: `"${name}" cannot be loaded: ${error.message}` });
  }
}

function hasBuiltInTemplate(view: PageView): boolean {
  const isCovered = view instanceof ListView || view instanceof DetailView || view instanceof FormView;
  return (
    typeof view.builtInTemplate === 'function' ||
    (isCovered && !view.templateName && contextOf(view).settings.builtInTemplates === true)
  );
}

/** Returns `undefined` if the template name depends on a row or on one of the app's hooks. */
async function templateOf(audit: Audit<PageView>): Promise<string | undefined> {
  const view = audit.view as PageView & Partial<ObjectPage>;
  const { templateName, templateNameSuffix: suffix, templateNameField } = view;
  let name = templateName;
  if (name) return name;
  if (suffix === undefined) {
    audit.attempt('missing-template', () => ([name] = callHook(view, 'getTemplateNames') as string[]));
    return name;
  }
  await adoptFormModel(view as ObjectPage);
  const rows = await sampleRows(view as ObjectPage);
  if (rows && !templateNameField)
    audit.attempt(
      'missing-template',
      () => (name = templateNameOf(audit.className, modelNameOf(view as ObjectPage, rows), suffix)),
    );
  return name;
}

function exists(name: string, app: Application): boolean {
  const options = { defaultEngine: app.get('view engine') as unknown, root: app.get('views') as unknown };
  const { path, engine } = new (app.get('view') as ViewClass)(name, {
    ...options,
    engines: Reflect.get(app, 'engines') as unknown,
  });
  const nunjucks = app.get('nunjucksEnv') as { getTemplate(name: string): unknown } | undefined;
  // A sub-app inherits `nunjucksEnv`, but keeps Express's own look-up, which finds an `engine`.
  if (!path || engine || !nunjucks) return Boolean(path);
  try {
    nunjucks.getTemplate(/\.\w+$/.test(name) ? name : `${name}.${String(options.defaultEngine).replace(/^\./, '')}`);
    return true;
  } catch (error) {
    if (isMissing(error, name)) return false;
    throw error;
  }
}
