import { NotFound } from '../../../core';
import { gettext, type QuerySet } from '../../../query';
import { rowAccessOf, type ObjectResult } from '../../../rows';
import { DetailView } from '../detail-view';
import { Calendar } from './calendar';
import { datePart } from './date-list-view';
import { DAY, dayFrom } from './periods';

/** Shows one row, which must be dated on the day in the route. */
export class DateDetailView<T = unknown> extends DetailView<T> {
  /** The date or instant field that dates a row. */
  dateField?: string;
  /** Whether a row dated in the future is shown. */
  allowFuture = false;
  /** `%m`, `%b` or `%B`. By default, both numbers and English names are accepted. */
  monthFormat?: string;

  /** Returns the row that the route identifies among the rows of that day, or throws 404. */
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
    if (day > calendar.today && !this.allowFuture) throw new NotFound(gettext('That day has not come yet.'));
    return super.getObject(calendar.within(DAY, day));
  }
}
