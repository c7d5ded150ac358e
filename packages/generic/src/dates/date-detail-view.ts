import { NotFound } from '../../../core';
import type { QuerySet } from '../../../query';
import { rowAccessOf, type ObjectResult } from '../../../rows';
import { DetailView } from '../detail-view';
import { Calendar } from './calendar';
import { datePart } from './date-list-view';
import { DAY, dayFrom } from './periods';

/** Shows one row, which must be of the day that the route names. */
export class DateDetailView<T = unknown> extends DetailView<T> {
  /** The date or instant that places a row. */
  dateField?: string;
  /** Whether a row of the future is shown. */
  allowFuture = false;
  /** `%m`, `%b` or `%B`. By default a number and an English name both do. */
  monthFormat?: string;

  /** The row that the route names among those of its day, or 404. */
  protected override getObject<O = never>(queryset?: QuerySet<T>): ObjectResult<O, T>;
  protected override getObject<O = never>(queryset?: QuerySet<T>): ObjectResult<O, T>;
  protected override async getObject(queryset?: QuerySet<T>): Promise<T | null | undefined> {
    const day = dayFrom(datePart(this, 'year'), datePart(this, 'month'), datePart(this, 'day'), this.monthFormat);
    const calendar = new Calendar(
      this,
      queryset ?? (await rowAccessOf<T>(this).rows()),
      this.dateField,
      this.allowFuture,
    );
    if (day > calendar.today && !this.allowFuture) throw new NotFound('That day has not come yet.');
    return super.getObject(calendar.within(DAY, day));
  }
}
