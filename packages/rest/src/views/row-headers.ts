// The headers of a reply about one row.
import { digestOf, originOf, type ViewRequest } from '../../../core';
import { isRecord, memoizeWeak, readMember, type Model } from '../../../query';

/** The columns that change with every write to a row. */
const stampsOf = memoizeWeak((model: Model) =>
  model.memberNames().flatMap((name) => {
    const member = model.member(name);
    return member?.kind === 'field' && member.tracksWrites ? [member] : [];
  }),
);

export function etagOf(row: unknown, data: unknown, model: Model | undefined): string {
  return `"${digestOf([data, model ? stampsOf(model).map((field) => readMember(row, field)) : []])}"`;
}

/** The `url` in the data of a new row, if it is on this site. */
export function locationIn(data: unknown, request: ViewRequest): string | undefined {
  const url = isRecord(data) && typeof data.url === 'string' && URL.canParse(data.url) ? new URL(data.url) : undefined;
  return url?.origin === originOf(request) ? url.href : undefined;
}
