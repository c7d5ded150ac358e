// The catalog of one publisher. KEPT_APART_BY says how the books of the others are left out.
import { configure, ownedBy, scope } from 'express-cbv';
import { CatalogViewSet } from '../../examples/django-parity/dist/api.js';
import { Book, Publisher } from '../../examples/django-parity/dist/models.js';
import { openDatabase } from './database.mjs';
import { expressApp } from './express-app.mjs';
import { announce } from './listen.mjs';

class Filtered extends CatalogViewSet {
  getQueryset() {
    return super.getQueryset().filter({ publisher: this.user.publisherId });
  }
}

const ofUser = (path) => ownedBy(path, (user) => user.publisherId);
const [Catalog, settings] = {
  filter: [Filtered, {}],
  'one scope': [CatalogViewSet, { scopes: [scope(Book, ofUser('publisher'))] }],
  'two scopes': [CatalogViewSet, { scopes: [scope(Book, ofUser('publisher')), scope(Publisher, ofUser('id'))] }],
}[process.env.KEPT_APART_BY];

const app = expressApp().use((request, _response, next) => {
  // Book 777, which `detail` asks for, has this publisher.
  request.user = { id: 1, publisherId: 28 };
  next();
});
configure(app, { database: await openDatabase(), ...settings });
app.get('/api/catalog', Catalog.asView({ get: 'list' }));
app.get('/api/catalog/:pk', Catalog.asView({ get: 'retrieve' }));
await announce(app.listen(0, '127.0.0.1'));
