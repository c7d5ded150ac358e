import { defineSteps, NotFound } from '../../../core';
import { gettext, type Awaitable, type QuerySet } from '../../../query';
import { rowAccessOf } from '../../../rows';
import { LIST_STEPS, ListView, type ListContext, type ListSteps } from '../list-view';
import type { ContextResult } from '../page-view';
import { Calendar, isDay, previousStart } from './calendar';
import { DAY, MONTH, weeks, YEAR, type Period, type PeriodName } from './periods';

const MISSING_PART: Record<PeriodName, () => string> = {
  year: () => gettext('No year is given.'),
  month: () => gettext('No month is given.'),
  week: () => gettext('No week is given.'),
  day: () => gettext('No day is given.'),
};

/** What an archive shows. Each date is `YYYY-MM-DD`. */
export interface DatedItems<T> {
  readonly rows: QuerySet<T>;
  /** The shorter periods that have rows. */
  readonly dateList: string[] | null;
  readonly context?: Readonly<Record<string, string | null>>;
}

/** The base of the archives: lists of the rows in one period. */
export class DateListView<T = unknown> extends ListView<T> {
  /** The date or instant field that dates a row. */
  dateField?: string;
  /** Whether rows dated in the future are shown. */
  allowFuture = false;
  override allowEmpty = false;
  /** The periods in `dateList`. */
  dateListPeriod = 'year';
  /** The year to show. If it is not set, it is read from the route or the query. */
  year?: string | number;
  /** The month to show. If it is not set, it is read from the route or the query. */
  month?: string | number;
  /** The week to show. If it is not set, it is read from the route or the query. */
  week?: string | number;
  /** The day to show. If it is not set, it is read from the route or the query. */
  day?: string | number;
  /** `%m`, `%b` or `%B`. By default, both numbers and English names are accepted. */
  monthFormat?: string;
  /** `%U` for weeks that begin on Sunday, `%W` on Monday, and `%V` for ISO weeks. */
  weekFormat = '%U';

  #calendar!: Calendar<T>;
  #items?: DatedItems<T>;
  #hasFilterError = false;

  static {
    const steps: ListSteps<DateListView> = {
      ...LIST_STEPS,
      async selectRows<Row>(view: DateListView, queryset: QuerySet<Row>, hasFilterError: boolean) {
        view.#hasFilterError = hasFilterError;
        view.#calendar = new Calendar(view, queryset, view.getDateField(), await view.getAllowFuture());
        view.#items = await view.getDatedItems();
        return view.#items.rows as QuerySet<Row>;
      },
    };
    defineSteps(this, steps);
  }

  /** Returns the rows and dates of the period. Each archive overrides it. */
  protected getDatedItems(): Awaitable<DatedItems<T>> {
    return { rows: this.#calendar.rows, dateList: null };
  }

  /**
   * Returns the rows of the period that starts on `start`. Throws 404 if there are none, unless `allowEmpty` is set.
   */
  protected async getDatedQueryset(period: PeriodName | null, start = ''): Promise<QuerySet<T>> {
    const rows = period ? this.#calendar.within(this.#period(period), start) : this.#calendar.rows;
    if (this.#hasFilterError || (await this.getAllowEmpty()) || (await rows.exists())) return rows;
    throw new NotFound(gettext('There is nothing in this period.'));
  }

  /** Returns the first day of each `dateListPeriod` that contains one of `rows`. */
  protected async getDateList(rows: QuerySet<T>): Promise<string[]> {
    const reachable = await rowAccessOf<T>(this).restrict(rows);
    return this.#calendar.datesOf(reachable, this.#period((await this.getDateListPeriod()) as PeriodName));
  }

  /** Returns the next and previous periods for `day`: the nearest with rows, or the adjacent ones with `allowEmpty`. */
  protected async getNeighbours(name: PeriodName, day: string): Promise<Record<string, string | null>> {
    const period = this.#period(name);
    const [allowEmpty, allowFuture] = [await this.getAllowEmpty(), await this.getAllowFuture()];
    const find = async (side: 'next' | 'previous', beside: string): Promise<string | null> => {
      if (!allowEmpty) return this.#calendar.nearest(period, day, side);
      return isDay(beside) && (allowFuture || beside <= this.#calendar.today) ? beside : null;
    };
    const ending = name.charAt(0).toUpperCase() + name.slice(1);
    return {
      [`next${ending}`]: await find('next', period.next(day)),
      [`previous${ending}`]: await find('previous', previousStart(period, period.start(day))),
    };
  }

  /** Returns today's date in the view's time zone. */
  protected getToday(): Awaitable<string> {
    return this.#calendar.today;
  }

  /** Returns `dateField`. It cannot be async. */
  protected getDateField(): string | undefined {
    return this.dateField;
  }

  /** Returns `allowFuture`. */
  protected getAllowFuture(): Awaitable<boolean> {
    return this.allowFuture;
  }

  /** Returns `dateListPeriod`. */
  protected getDateListPeriod(): Awaitable<string> {
    return this.dateListPeriod;
  }

  /** Returns `year`, or else the route or query parameter of that name. */
  protected getYear(): Awaitable<string> {
    return datePart(this, 'year');
  }

  /** Returns `month`, or else the route or query parameter of that name. */
  protected getMonth(): Awaitable<string> {
    return datePart(this, 'month');
  }

  /** Returns `week`, or else the route or query parameter of that name. */
  protected getWeek(): Awaitable<string> {
    return datePart(this, 'week');
  }

  /** Returns `day`, or else the route or query parameter of that name. */
  protected getDay(): Awaitable<string> {
    return datePart(this, 'day');
  }

  /** Returns `ordering`, or else newest first. */
  protected override getOrdering(): string | readonly string[] | null | undefined {
    const dateField = this.getDateField();
    return this.ordering ?? (dateField && `-${dateField}`);
  }

  /** Returns the list context, plus `dateList` and the dates of the period. Override to add to the context. */
  protected override getContextData<O = never>(): ContextResult<O, ListContext<T>>;
  protected override getContextData<O = never>(): ContextResult<O, ListContext<T>>;
  protected override getContextData(): Awaitable<object> {
    return { dateList: this.#items?.dateList ?? null, ...this.#items?.context, ...super.getContextData() };
  }

  #period(name: PeriodName): Period {
    return { year: YEAR, month: MONTH, week: weeks(this.weekFormat), day: DAY }[name];
  }
}

export function datePart(
  view: Pick<DateListView, 'params' | 'query'> & Partial<Record<PeriodName, string | number>>,
  name: PeriodName,
): string {
  const part = view[name] ?? view.params[name] ?? view.query[name];
  if (part === undefined) throw new NotFound(MISSING_PART[name]());
  return String(part);
}
