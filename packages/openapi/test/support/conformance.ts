import { execFileSync } from 'node:child_process';
import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';

const VALIDATE = `
import { Validator } from '@seriousme/openapi-schema-validator';
import { json } from 'node:stream/consumers';
const validator = new Validator();
const result = await validator.validate(await json(process.stdin));
if (result.valid) validator.resolveRefs();
console.log(JSON.stringify(result));`;

/** Holds replies against a document, which an independent validator has passed. */
export class Validator {
  private readonly ajv = addFormats(new Ajv({ strict: false }));

  static of(document: any) {
    const input = JSON.stringify(document);
    const result = execFileSync(process.execPath, ['--input-type=module', '-e', VALIDATE], { input, cwd: __dirname });
    expect(JSON.parse(String(result))).toEqual({ valid: true });
    return Promise.resolve(new Validator(document));
  }

  private constructor(private readonly document: any) {
    // A reply with a property that its schema does not name would otherwise pass.
    const closed = JSON.parse(JSON.stringify(document.components), (_key, value) =>
      value?.properties && value.required && value.type === 'object'
        ? { ...value, additionalProperties: false }
        : value,
    );
    this.ajv.addSchema({ components: closed }, 'document');
  }

  errorsOf(schema: object, data: unknown) {
    const validate = this.ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"document#/')));
    return validate(data) ? [] : validate.errors;
  }

  async expectConforming(method: string, reply: Response) {
    const { url, status } = reply;
    const path = new URL(url).pathname.replace(/\/$/, '');
    const matches = (template: string) =>
      new RegExp(`^${template.replace(/\/$/, '').replace(/\{.+?\}/g, '[^/]+')}$`).test(path);
    const operations = this.document.paths[Object.keys(this.document.paths).find(matches) ?? ''];
    const operation = operations?.[method === 'HEAD' ? 'get' : method.toLowerCase()];
    const text = await reply.text();
    const request = `${method} ${url} ${status}`;
    if (method === 'OPTIONS' && operations) return;
    if (!operation) {
      // What the document does not have, the app refuses.
      expect([request, [401, 403, operations ? 405 : 404].includes(status)]).toEqual([request, true]);
      return;
    }
    const response = operation.responses[status] ?? operation.responses[`${String(status)[0]}XX`];
    expect([request, response !== undefined]).toEqual([request, true]);
    if (text === '') expect([request, method === 'HEAD' || !response.content]).toEqual([request, true]);
    else {
      const { schema } = response.content[reply.headers.get('Content-Type')!.split(';')[0]!];
      expect([request, this.errorsOf(schema, JSON.parse(text))]).toEqual([request, []]);
    }
  }
}
