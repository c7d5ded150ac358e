import { passesTheSuite } from '../../testing/test/support/suite';
import { engines, useConnection } from './support/engines';
import { shop } from './support/shop';

describe.each(engines)('TypeORM on %s', (engine) => {
  const models = shop(engine, { binary: true });
  const connection = useConnection(engine, models.entities);
  passesTheSuite(() => ({ ...models, database: connection.database }));
});
