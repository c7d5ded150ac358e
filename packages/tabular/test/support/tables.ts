import { AllowAny } from 'express-cbv';
import { ExportView, ImportView } from 'express-cbv/tabular';
import { serve } from '../../../core/test/support/app';

export {
  as,
  emptyShop,
  engines,
  insertBooks,
  serializerOf,
  serve,
  shop,
  useConnection,
} from '../../../rest/test/support/api';

/** Reads any body as bytes. */
export function bytesOf(request: any): Promise<{ body: Buffer; status: number; headers: Record<string, string> }> {
  return request.buffer().parse((response: any, done: any) => {
    const chunks: Buffer[] = [];
    response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('end', () => done(null, Buffer.concat(chunks)));
  });
}

/** An export and an import at `/`, open to all unless `overrides` say otherwise. */
export function serveTables(database: any, shared: object, importing: object = {}, Import: any = ImportView) {
  const app = serve(
    (root) =>
      root
        .get('/', ExportView.asView(shared))
        .post('/', Import.asView({ permissions: [AllowAny], ...shared, ...importing })),
    { database },
  );
  return Object.assign(app, {
    download: async (format: string, query = '') => (await bytesOf(app.get(`/?format=${format}${query}`))).body,
    upload: (file: string | Buffer, query = '') => app.post(`/${query}`).attach('file', Buffer.from(file), 'file'),
  });
}

export function errorsOf({ body }: { body: any }): string[] {
  return body.errors.map(({ row, column, message }: any) => `${row} ${column} ${message}`);
}
