import { OPTION_NAMES } from '../reading/options';

const [TEXT, COUNT, FLAG] = [{ type: 'string' }, { type: 'integer' }, { type: 'boolean' }];
const objectOf = (required: object, optional?: object): object => ({
  type: 'object',
  properties: { ...required, ...optional },
  required: Object.keys(required),
});
const arrayOf = (items: object): object => ({ type: 'array', items });
const TEXT_OR_NULL = { type: ['string', 'null'] };

const REPORT = objectOf({
  ...{
    dryRun: FLAG,
    failed: FLAG,
    created: COUNT,
    updated: COUNT,
    unchanged: COUNT,
    skipped: COUNT,
    moreErrors: COUNT,
  },
  errors: arrayOf(objectOf({ row: { type: ['integer', 'null'] }, column: TEXT_OR_NULL, message: TEXT })),
  changes: arrayOf(
    objectOf({
      row: COUNT,
      action: { enum: ['create', 'update'] },
      key: TEXT,
      values: arrayOf(objectOf({ column: TEXT, from: TEXT_OR_NULL, to: TEXT }, { provisional: FLAG })),
    }),
  ),
  ignoredColumns: arrayOf(TEXT),
  notes: arrayOf(TEXT),
});

const reportThat = (description: string): object => ({
  description,
  content: { 'application/json': { schema: REPORT } },
});

/** An import in the OpenAPI document. */
export const IMPORT_OPERATION = {
  get: { summary: 'Show the form', responses: { 200: { description: 'A page.', content: { 'text/html': {} } } } },
  post: {
    summary: 'Import a file',
    parameters: [
      { name: 'dryRun', in: 'query', schema: FLAG },
      ...OPTION_NAMES.map((name) => ({ name, in: 'query', schema: TEXT })),
    ],
    requestBody: {
      required: true,
      content: { 'multipart/form-data': { schema: objectOf({ file: { ...TEXT, format: 'binary' } }) } },
    },
    responses: {
      200: reportThat('What was stored, or would be.'),
      400: reportThat('Why nothing was stored.'),
      413: reportThat('The file is too large.'),
      415: reportThat('The body is no multipart form.'),
    },
  },
};
