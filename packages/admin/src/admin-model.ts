import {
  getLanguage,
  ImproperlyConfigured,
  ModelDisplay,
  QuerySet,
  type DisplayField,
  type Field,
  type Model,
  type PermissionRule,
  type View,
} from '../../main';
import { bindings, ModelAdmin } from './model-admin';
import type { ModelAction } from './options';
import type { Registration, Site } from './registration';
import { routeName, withQuery } from './urls';

/** The parameter that carries the query of the list to the pages of its rows, and back. */
const LIST_PARAMETER = '_list';

export type PageName = 'list' | 'add' | 'view' | 'change' | 'delete' | 'action' | 'export' | 'import';

const byView = new WeakMap<View, Map<Registration, AdminModel>>();

/** One registered model during one request: its `ModelAdmin`, its names, its URLs, and what the user may do with it. */
export class AdminModel {
  readonly admin: ModelAdmin;
  readonly #allowed = new Map<ModelAction, Promise<boolean>>();
  #display?: ModelDisplay;

  static of(view: View, registration: Registration): AdminModel {
    const models = byView.get(view) ?? new Map<Registration, AdminModel>();
    const model = models.get(registration) ?? new AdminModel(view, registration);
    byView.set(view, models.set(registration, model));
    return model;
  }

  /** The models of `site` that the user may see, by name. */
  static async visibleIn(view: View, site: Site): Promise<AdminModel[]> {
    const visible = [];
    for (const model of site.registrations.map((registration) => AdminModel.of(view, registration)))
      if (await model.can('view')) visible.push(model);
    return visible.sort((a, b) => a.pluralName.localeCompare(b.pluralName, getLanguage()));
  }

  private constructor(
    readonly view: View,
    readonly registration: Registration,
  ) {
    const { Admin, model, site } = registration;
    const { hasModelPermission = () => true } = site.options;
    this.admin = new Admin();
    bindings.set(this.admin, {
      view,
      model,
      allows: (action) => hasModelPermission(view.request, action, this.modelName),
    });
  }

  get site(): Site {
    return this.registration.site;
  }

  /** The rows that the pages show. */
  get rows(): QuerySet<unknown> {
    const rows: unknown = this.admin.getQueryset();
    if (rows instanceof QuerySet) return rows;
    throw new ImproperlyConfigured(`${this.origin('getQueryset()')} must return a queryset.`, {
      cure: 'It cannot be async.',
    });
  }

  /** Describes `rows`, with their annotations. */
  get display(): ModelDisplay {
    return (this.#display ??= new ModelDisplay(this.view, this.rows.model));
  }

  get modelName(): string {
    return this.admin.objects(this.registration.model).model.name ?? this.registration.slug;
  }

  get name(): string {
    return this.admin.verboseName ?? ModelDisplay.labelFor(this.modelName);
  }

  get pluralName(): string {
    const { verboseName, verboseNamePlural } = this.admin;
    if (verboseName === undefined) return verboseNamePlural ?? ModelDisplay.labelFor(pluralOf(this.modelName));
    return verboseNamePlural ?? (getLanguage().split('-')[0] === 'en' ? pluralOf(verboseName) : verboseName);
  }

  /** Whether its rows have pages of their own. A database view has no key, and a secret one must be listed before a URL may show it. */
  get hasKey(): boolean {
    const { model, hasSecretKey } = this.display;
    const isListed = ({ name }: Field): boolean => this.admin.listDisplay?.includes(name) ?? false;
    return model.key.length > 0 && (!hasSecretKey || model.key.every(isListed));
  }

  /** The columns that a page shows when the app has listed none. */
  get usualFields(): DisplayField[] {
    const excluded = this.admin.exclude.map((name) => this.field(name, 'exclude').name);
    const isExcluded = ({ name, member }: DisplayField): boolean =>
      [name, ...(member.kind === 'relation' ? (member.heldIn ?? []) : [])].some((own) => excluded.includes(own));
    return this.display.fieldNames.map((name) => this.display.field(name)).filter((field) => !isExcluded(field));
  }

  /** The fields that a search looks in. */
  get searchFields(): readonly string[] {
    const { searchFields, exclude } = this.admin;
    return searchFields ?? this.display.labelFields.map(({ name }) => name).filter((name) => !exclude.includes(name));
  }

  /** Describes the field `name`, which is listed in `setting`. */
  field(name: string, setting: string): DisplayField {
    return this.display.field(name, this.origin(setting));
  }

  /** The name of a setting, for a message to the programmer. */
  origin(setting: string): string {
    const { Admin, slug } = this.registration;
    return `${Admin === ModelAdmin ? `The admin of ${slug}` : Admin.name}.${setting}`;
  }

  /** Whether the app has written its own `method`. */
  overrides(method: keyof ModelAdmin): boolean {
    return Reflect.get(this.admin, method) !== Reflect.get(ModelAdmin.prototype, method);
  }

  /** The admin of another model of the site, if it is registered. */
  related({ name }: Model): AdminModel | undefined {
    return this.site.registrations
      .map((other) => AdminModel.of(this.view, other))
      .find(({ modelName }) => modelName === name);
  }

  /** Whether the user may do `action` with `row`, or without one, with the model. */
  async can(action: ModelAction, row?: unknown): Promise<boolean> {
    if (!this.#allowed.has(action)) this.#allowed.set(action, this.#decide(action));
    if (!(await this.#allowed.get(action))) return false;
    return row === undefined || !this.#dependsOnRow(action) || Boolean(await this.#ask(action, row));
  }

  /** The rule of a view that does `action`. */
  permission(action: ModelAction): PermissionRule {
    const rule = { name: `${this.origin(action)} permission`, hasPermission: () => this.can(action) };
    return this.#dependsOnRow(action)
      ? { ...rule, hasObjectPermission: (_request, _view, row) => this.can(action, row) }
      : rule;
  }

  /** The path of one of the model's pages. */
  path(page: PageName, row?: unknown): string {
    const { site, slug } = this.registration;
    const params =
      row === undefined || this.display.model.key.length > 1
        ? (row as object | undefined)
        : { pk: [this.display.keyOf(row)] };
    return this.view.reverse(routeName(site, slug, page), params);
  }

  /** As `path`, for a page from which the user comes back to the list as it was filtered. */
  url(page: PageName, row?: unknown, listQuery = this.#listQuery): string {
    return withQuery(
      this.path(page, row),
      listQuery === '' ? '' : new URLSearchParams({ [LIST_PARAMETER]: listQuery }),
    );
  }

  /** The list, as it was filtered when the user left it. */
  get listUrl(): string {
    return withQuery(this.path('list'), new URLSearchParams(this.#listQuery));
  }

  get #listQuery(): string {
    return this.view.query[LIST_PARAMETER] ?? '';
  }

  async #decide(action: ModelAction): Promise<boolean> {
    return (action === 'view' || ((await this.can('view')) && this.hasKey)) && Boolean(await this.#ask(action));
  }

  async #ask(action: ModelAction, row?: unknown): Promise<boolean | undefined> {
    const { admin } = this;
    if (action === 'change') return admin.hasChangePermission(row);
    if (action === 'delete') return admin.hasDeletePermission(row);
    return action === 'add' ? admin.hasAddPermission() : admin.hasViewPermission();
  }

  #dependsOnRow(action: ModelAction): boolean {
    return action === 'change'
      ? this.overrides('hasChangePermission')
      : action === 'delete' && this.overrides('hasDeletePermission');
  }
}

/** An English plural. A name that ends in one "s" is taken to be a plural already. */
function pluralOf(name: string): string {
  if (/(ss|us|x|ch|sh)$/i.test(name)) return `${name}es`;
  if (name.endsWith('lf')) return `${name.slice(0, -1)}ves`;
  return /s$/i.test(name) ? name : `${name.replace(/(?<![aeiou])y$/, 'ie')}s`;
}
