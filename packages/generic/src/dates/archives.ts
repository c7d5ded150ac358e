import { DateListView, type DatedItems } from './date-list-view';
import { dayFrom, weekFrom } from './periods';

/** The latest rows, as `latest`, and the years that have any. */
export class ArchiveIndexView<T = unknown> extends DateListView<T> {
  override templateNameSuffix = '_archive';
  override contextObjectName?: string = 'latest';

  protected override async getDatedItems(): Promise<DatedItems<T>> {
    const rows = await this.getDatedQueryset(null);
    return { rows, dateList: (await this.getDateList(rows)).reverse() };
  }
}

/** The months of a year that have rows. */
export class YearArchiveView<T = unknown> extends DateListView<T> {
  override templateNameSuffix = '_archive_year';
  override dateListPeriod = 'month';
  /** Whether the rows are shown too. */
  makeObjectList = false;

  protected override async getDatedItems(): Promise<DatedItems<T>> {
    const year = dayFrom(await this.getYear());
    const rows = await this.getDatedQueryset('year', year);
    const context = { year, ...(await this.getNeighbours('year', year)) };
    return { rows: this.makeObjectList ? rows : rows.none(), dateList: await this.getDateList(rows), context };
  }
}

/** The rows of a month, and its days that have any. */
export class MonthArchiveView<T = unknown> extends DateListView<T> {
  override templateNameSuffix = '_archive_month';
  override dateListPeriod = 'day';

  protected override async getDatedItems(): Promise<DatedItems<T>> {
    const month = dayFrom(await this.getYear(), await this.getMonth(), '1', this.monthFormat);
    const rows = await this.getDatedQueryset('month', month);
    return {
      rows,
      dateList: await this.getDateList(rows),
      context: { month, ...(await this.getNeighbours('month', month)) },
    };
  }
}

/** The rows of a numbered week. */
export class WeekArchiveView<T = unknown> extends DateListView<T> {
  override templateNameSuffix = '_archive_week';

  protected override async getDatedItems(): Promise<DatedItems<T>> {
    const week = weekFrom(await this.getYear(), await this.getWeek(), this.weekFormat);
    const rows = await this.getDatedQueryset('week', week);
    return { rows, dateList: null, context: { week, ...(await this.getNeighbours('week', week)) } };
  }
}

/** The rows of a day. */
export class DayArchiveView<T = unknown> extends DateListView<T> {
  override templateNameSuffix = '_archive_day';

  protected override async getDatedItems(): Promise<DatedItems<T>> {
    return itemsOfDay(
      this,
      dayFrom(await this.getYear(), await this.getMonth(), await this.getDay(), this.monthFormat),
    );
  }
}

/** The rows of today, in the view's time zone. */
export class TodayArchiveView<T = unknown> extends DateListView<T> {
  override templateNameSuffix = '_archive_day';

  protected override async getDatedItems(): Promise<DatedItems<T>> {
    return itemsOfDay(this, await this.getToday());
  }
}

async function itemsOfDay<T>(view: DateListView<T>, day: string): Promise<DatedItems<T>> {
  const rows = await view['getDatedQueryset']('day', day);
  const neighbours = { ...(await view['getNeighbours']('day', day)), ...(await view['getNeighbours']('month', day)) };
  return { rows, dateList: null, context: { day, ...neighbours } };
}
