import { CSVFormat, ExportView } from 'express-cbv/tabular';
import { onQuery } from '../../query';
import { engines, insertBooks, serve, shop, useConnection } from './support/tables';

describe.each(engines)('on %s', (engine) => {
  const { Book, entities } = shop(engine);
  const connection = useConnection(engine, entities);

  it("reads every row of an export in the transaction that the app's `dispatch` has opened", async () => {
    await insertBooks(connection, 600);
    const events: string[] = [];
    class InTransaction extends ExportView<any> {
      protected override async dispatch() {
        const reply = await this.database.transaction(() => super.dispatch());
        events.push('committed');
        return reply;
      }
    }
    const view = InTransaction.asView({ model: Book, columns: ['id'], renderers: [new CSVFormat()] });
    const stop = onQuery(() => events.push('read'));
    const { text } = await serve((app) => app.all('/', view), { database: connection.database }).get('/');
    stop();
    expect(text.trim().split('\n')).toHaveLength(601);
    expect([events.length > 3, events.at(-1)]).toEqual([true, 'committed']);
  });
});
