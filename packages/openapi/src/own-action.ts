// Infers what it can from the source of a custom action. Anything uncertain is left out of the document.

const AWAITED = /\bawait\s+/g;

/** Whether `handler` passes the request body to its serializer. */
export function validatesBody(handler: unknown): boolean {
  return /this\.getSerializer\([^;]*\bdata: this\.data\b/.test(String(handler));
}

/** Whether `handler` only returns one serialized row: the action's own row, or the one in the request body. */
export function returnsOneRow(handler: unknown): boolean {
  const source = String(handler).replace(AWAITED, '');
  const assigned = (value: string): string[] =>
    Array.from(source.matchAll(new RegExp(`(\\w+) = ${value}`, 'g')), ([, name = '']) => name);
  const rows = ['this.getObject()', /^[^(]*\((\w+)/.exec(source)?.[1], ...assigned('this\\.getObject\\(')];
  const serializers = [
    ...rows.flatMap((row) => (row ? `this.getSerializer(${row})` : [])),
    ...(validatesBody(handler) && !source.includes('many') ? assigned('this\\.getSerializer\\(') : []),
  ];
  const returned = Array.from(
    source.matchAll(/\breturn\b\s*(?:[\w.(), ]*?\bjson\)?\()?(.*?)(?:, \{ status[^;]*)?(?:;|\s*\}\s*$)/gs),
    ([, value = '']) => value,
  );
  const forms = serializers.flatMap((serializer) => [serializer, `${serializer}.data`, `(${serializer}).data`]);
  return returned.length > 0 && returned.every((value) => forms.includes(value.trim()));
}
