import { contextOf, DEFAULT_LIMITS, readJsonPart, synchronous } from '../../../core';
import { classIn, hookNameOf, InputBudget, type Input, type ReadOptions } from '../../../fields';
import {
  gettext,
  isRecord,
  namesOfLink,
  ValidationError,
  type Awaitable,
  type ErrorsByField,
  type ImproperlyConfigured,
} from '../../../query';
import type { HiddenField } from '../../../rows';
import { bindField, declaredFields, uncalledMethod, requireDeclared, type DeclaredField } from './bind';
import type { BindContext, SerializerField } from './bound-field';
import { checkFieldHooks } from './field-hooks';
import { prefixPaths, hiddenBy, modelPathOf, withPermissions } from './field-permissions';
import type { InputPath, PendingRow } from './pending-row';
import { checkMembers, unusedMembers } from './ported-members';
import { checkOptions, unusedOptions } from './ported-options';
import { writeEach, type WriteRow } from './row-writer';
import type { Serializer, SerializerData, SerializerOptions } from './serializer';
import { bindingIn, serializerStateOf, type SerializerBinding } from './serializer-binding';
import { plansOf, type FieldSettings, type SerializerPlan } from './serializer-plan';
import type { UntouchedValues } from './untouched-values';
import { WHOLE_ROW } from './whole-row-field';

/** The storage operations that a serializer needs. */
export interface RowStorage {
  readonly parts: Pick<BindContext, 'table' | 'model' | 'rowClass'>;
  /** Loads the relations that the fields read, where `rows` lack them. */
  load(rows: readonly unknown[]): Awaitable<void>;
  /** Returns `rows` without the links that scopes hide, which the ORM may have loaded with them. */
  hideLinks<Row>(rows: Row[]): Awaitable<Row[]>;
  /** The unique constraints that `values` would violate: those on one field, or those on several `together`. */
  uniqueErrors(values: SerializerData, together: boolean): Promise<ErrorsByField>;
  /** Whether the app has left `save`, `create` and `update` as they are. */
  readonly hasDefaultSave: boolean;
  /** What saving `data` would write to `instance`, or to a new row. */
  pendingRow(instance: unknown, data: object, path: InputPath): PendingRow;
  /** Runs `work` in a transaction. */
  atomically<Result>(work: () => Promise<Result>): Promise<Result>;
}

interface Prepared {
  readonly declared: readonly DeclaredField[];
  readonly plan: SerializerPlan;
  /** The fields that have been bound so far, in the order of `declared`. */
  readonly bound: (SerializerField | undefined)[];
}

/** The fields of one serializer instance, bound by its plan. */
export class SerializerState {
  readonly binding: SerializerBinding;
  /** Only a `ModelSerializer` has one. */
  storage: RowStorage | undefined;
  /** The latest `save`. */
  saving?: Promise<unknown>;
  /** Whether `save` runs in a view's transaction, with none of the app's code around it. It then needs no savepoint. */
  isSavedByDefaultHooks = false;
  /** Shared by all the serializers that read one body. */
  budget: InputBudget | undefined;
  /** The fields whose input was the stored value, as it had been shown. */
  untouched: UntouchedValues | undefined;

  #prepared?: Prepared;
  #bindContext?: BindContext;
  #fields?: SerializerField[];
  #includes?: string[];
  #writeRow?: WriteRow;
  #lastPromise?: Promise<SerializerData>;
  #lastData?: SerializerData;

  constructor(
    private readonly serializer: Serializer,
    readonly options: SerializerOptions,
  ) {
    this.binding = bindingIn(options);
  }

  get parts(): RowStorage['parts'] {
    return this.storage?.parts ?? { rowClass: classIn(this.serializer.dataClass) };
  }

  /** The bound fields, limited to those that the client requested, if it did. */
  get fields(): SerializerField[] {
    if (this.#fields) return this.#fields;
    const all = this.#prepare().declared.map((field, index) => this.#bound(field, index));
    return (this.#fields = this.binding.only ? showOnly(all, this.binding.only) : all);
  }

  /**
   * The relations that the fields read. A view needs them before it has a row, so this binds as few fields as possible.
   */
  get includes(): string[] {
    if (this.#includes) return this.#includes;
    const { declared, plan } = this.#prepare();
    const names = this.binding.only
      ? this.fields.map((field) => field.includes())
      : declared.map((field, index) => plan.includes[index] ?? this.#bound(field, index).includes());
    const includes: string[] = [];
    for (const some of names) for (const name of some) if (!includes.includes(name)) includes.push(name);
    return (this.#includes = includes);
  }

  /** What the user may not read of the model, here and in nested serializers. */
  get hiddenFields(): HiddenField[] {
    return this.#hiddenFields(false);
  }

  /** The name of the field that shows a member of the model as it is stored. A relation shows its foreign key. */
  plainNameOf(member: string): string | undefined {
    const { model } = this.parts;
    const names = model ? namesOfLink(model, member) : [member];
    const isPlain = ({ declaration }: DeclaredField): boolean =>
      declaration?.kind === 'related'
        ? !declaration.options.slugField && !declaration.options.viewName
        : (declaration?.kind ?? 'field') === 'field';
    return this.#prepare().declared.find((field) => names.includes(modelPathOf(field)) && isPlain(field))?.name;
  }

  #hiddenFields(areAllHidden: boolean): HiddenField[] {
    return this.#prepare().declared.flatMap((field, index) => {
      const isHidden = areAllHidden || field.isHidden === true;
      const group =
        isHidden && modelPathOf(field) === WHOLE_ROW ? this.#bound(field, index).schema().nested : undefined;
      if (group) return serializerStateOf(group.shown).#hiddenFields(true);
      if (isHidden) return hiddenBy(field, this.parts.model);
      return field.declaration?.kind === 'nested'
        ? prefixPaths(modelPathOf(field), this.#bound(field, index).hiddenFields?.() ?? [])
        : [];
    });
  }

  /** The path in the model of the field that is called `name`. */
  pathOf(name: string): string | undefined {
    const field = this.#prepare().declared.find((one) => one.name === name);
    return field && modelPathOf(field);
  }

  /** Loads what the fields read of `rows`, which are stored ones, where they lack it. */
  async load(rows: readonly unknown[]): Promise<void> {
    await this.storage?.load(rows);
    for (const { load, output } of this.fields) {
      const loading = output && load?.(rows);
      if (loading) await loading;
    }
  }

  /** The fields that input may set, each with its `validate<Field>` hook. */
  get inputs(): Input[] {
    const { serializer } = this;
    const { fixed = {}, defaults } = this.binding;
    const { model } = this.parts;
    const given = (model && defaults?.(model)) ?? {};
    const inputs: Input[] = [];
    for (const { input } of this.fields) {
      if (!input || input.target in fixed) continue;
      const hook = Reflect.get(serializer, hookNameOf('validate', input.name)) as Input['finish'];
      const spec = input.target in given ? { ...input.spec, required: false } : input.spec;
      inputs.push(hook || spec !== input.spec ? { ...input, spec, finish: hook?.bind(serializer) } : input);
    }
    return inputs;
  }

  /** The values that the route, the parent or the permissions give the row. */
  get supplied(): object {
    const { fixed, defaults } = this.binding;
    const { model } = this.parts;
    return { ...(model && this.serializer.instance === undefined && defaults?.(model)), ...fixed };
  }

  get readOptions(): ReadOptions {
    const { context, partial, instance } = this.serializer;
    const request = context.view && contextOf(context.view);
    const limits = request?.limits ?? DEFAULT_LIMITS;
    return {
      timeZone: request?.timeZone,
      partial,
      subject: isRecord(instance) ? instance : undefined,
      listItems: limits.listItems,
      parseJson: (part) => readJsonPart(part, limits),
      budget: this.budget,
      siblings: this.binding.siblings,
    };
  }

  /** Starts the count of a body's items, unless this serializer reads a part of another's. */
  startBudget(): void {
    const { view } = this.serializer.context;
    const { bodyItems, listItems } = view ? contextOf(view).limits : DEFAULT_LIMITS;
    this.budget = this.binding.budget ?? new InputBudget(Math.max(bodyItems, listItems));
  }

  /** Returns the field name that the data uses for the model member `target`. */
  publicNameOf(target: string): string {
    return this.fields.find((field) => field.target === target)?.name ?? target;
  }

  /** Puts the errors of model members under the names of their fields. */
  withPublicNames(errors: ErrorsByField): ErrorsByField {
    return Object.fromEntries(Object.entries(errors).map(([target, detail]) => [this.publicNameOf(target), detail]));
  }

  /**
   * Calls `toRepresentation`. If that returns the resolved promise of `valuesOf`, returns the data to save an `await`.
   */
  represent(row: unknown): Awaitable<SerializerData> {
    const result = this.serializer['toRepresentation'](row);
    return result === this.#lastPromise && this.#lastData ? this.#lastData : result;
  }

  /** Returns the value of each field that is not write-only. */
  valuesOf(row: unknown): Promise<SerializerData> {
    this.#writeRow ??= this.binding.only ? writeEach : this.#prepare().plan.writeRow;
    const data = this.#writeRow(row, this.fields);
    if (data instanceof Promise) return data;
    this.#lastData = data;
    return (this.#lastPromise = Promise.resolve(data));
  }

  /**
   * For `check`: binds each field inside `attempt`, so that one error does not hide another. Returns the valid fields.
   */
  tryFields(attempt: (work: () => unknown) => unknown): SerializerField[] {
    const [binder, declared] = [this.#binder, this.#declared(this.#settings())];
    const fields: SerializerField[] = [];
    for (const name of this.serializer.readOnlyFields) attempt(requireDeclared.bind(undefined, binder, declared, name));
    attempt(checkMembers.bind(undefined, this.serializer, declared));
    for (const field of declared) attempt(() => fields.push(checkAndBind(binder, field)));
    checkFieldHooks(this.serializer, fields);
    return fields;
  }

  /** For `check`: what has no effect, but may be meant, and so is not refused. */
  warnings(): ImproperlyConfigured[] {
    const binder = this.#binder;
    const ofField = (field: DeclaredField): ImproperlyConfigured[] => [
      ...unusedOptions(binder.className, field),
      ...uncalledMethod(binder, field),
    ];
    return [...unusedMembers(this.serializer), ...this.#declared(this.#settings()).flatMap(ofField)];
  }

  #prepare(): Prepared {
    return (this.#prepared ??= this.#findPlan());
  }

  #findPlan(): Prepared {
    const { serializer } = this;
    const plans = plansOf(serializer.constructor)(this.parts.model ?? serializer.dataClass ?? serializer.constructor);
    const settings = this.#settings();
    const known = plans.ofNames(settings);
    if (known?.declared) return { declared: known.declared, plan: known, bound: known.sharedFields.slice() };

    const declared = this.#declared(settings);
    for (const name of settings.readOnly) requireDeclared(this.#binder, declared, name);
    let bound: SerializerField[] | undefined;
    const plan = plans.of(settings, declared, () => {
      checkMembers(serializer, declared);
      bound = declared.map((field) => checkAndBind(this.#binder, field));
      checkFieldHooks(serializer, bound);
      return bound;
    });
    return { declared, plan, bound: bound ?? plan.sharedFields.slice() };
  }

  #bound(field: DeclaredField, index: number): SerializerField {
    return (this.#prepare().bound[index] ??= bindField(this.#binder, field));
  }

  #settings(): FieldSettings {
    const { serializer } = this;
    const list = synchronous(serializer['getFields'](), serializer, 'getFields');
    return { list, readOnly: serializer.readOnlyFields, groups: serializer.validationGroups };
  }

  #declared({ list, readOnly }: FieldSettings): DeclaredField[] {
    return declaredFields(list, readOnly).map((field) => withPermissions(field, this.serializer));
  }

  get #binder(): BindContext {
    return (this.#bindContext ??= this.#newBinder());
  }

  #newBinder(): BindContext {
    const { context, validationGroups: groups, dataClass, constructor } = this.serializer;
    const { table, model, rowClass } = this.parts;
    const { depth = 0, defaults, lineage = [], recursion } = this.binding;
    return {
      table,
      model,
      rowClass,
      dataClass: model ? undefined : dataClass,
      className: constructor.name,
      context,
      groups,
      depth,
      lineage: [...lineage, constructor],
      recursion,
      defaults,
      reading: () => this.readOptions,
      rowFacts: () => ({
        row: this.serializer.instance ?? (model && defaults?.(model)),
        inputs: this.fields.map(({ input }) => input && model?.member(input.target)),
      }),
    };
  }
}

function checkAndBind(binder: BindContext, field: DeclaredField): SerializerField {
  checkOptions(binder.className, field);
  return bindField(binder, field);
}

function showOnly(
  fields: readonly SerializerField[],
  { names, parameter }: NonNullable<SerializerBinding['only']>,
): SerializerField[] {
  const shown = fields.filter(({ output }) => output).map(({ name }) => name);
  if (!names.every((name) => shown.includes(name)))
    throw new ValidationError({ [parameter]: gettext('Choose among: {choices}.', { choices: shown.join(', ') }) });
  return fields.filter(({ name }) => names.includes(name));
}
