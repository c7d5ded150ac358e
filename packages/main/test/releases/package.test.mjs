// Builds each release. Today's package must have all of its public API, and accept the values that it hands out or stores.
import assert from 'node:assert/strict';
import { Buffer } from 'node:buffer';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { test } from 'node:test';
import request from 'supertest';
import { findRemoved, readApi } from '../../../../.scripts/api-surface.mjs';
import { checkout } from '../install/consumer-project.mjs';
import { buildPackage, temporaryFolder } from './release-folder.mjs';
import { RELEASES } from './releases.mjs';

/** Each check has the `released` server make a value, and sends it to `today`'s. Those that write have a book each. */
const CHECKS = {
  async 'a cursor leads to the same page'(released, today) {
    const pageAt = async (server, link) => (await server.get(link.replace(/^http:\/\/[^/]+/, '')).expect(200)).body;
    for (const query of ['', '?ordering=-reviewedAt', '?ordering=price,reviewedAt']) {
      const first = await pageAt(released, `/api/books/${query}`);
      const second = await pageAt(released, first.next);
      assert.equal(second.results.length, 2);
      assert.deepEqual((await pageAt(today, first.next)).results, second.results);
      assert.deepEqual((await pageAt(today, second.previous)).results, first.results);
    }
  },

  'an ETag matches until the row changes': (released, today) => checkETag(released, today, '/api/books/1/'),

  'an ETag matches where the method chooses the serializer': (released, today) =>
    checkETag(released, today, '/by-method/books/2/'),

  async "a form's digest matches until the row changes"(released, today) {
    const page = await released.get('/books/3/edit').expect(200);
    const values = { title: 'Edited', price: '8', authors: 1, _state: hiddenValue(page, '_state') };
    const save = () => today.post('/books/3/edit').type('form').send(values);
    await save().expect(302).expect('Location', '/saved');
    await save().expect(200, /Someone else has changed this/);
  },

  'a message in a cookie is shown': (released, today) => checkMessage(released, today, '/notices'),

  'a message in a session is shown': (released, today) => checkMessage(released, today, '/session/notices'),

  async 'a previewed import is stored'(released, today) {
    const page = await released
      .post('/import?dryRun=1')
      .accept('html')
      .attach('file', Buffer.from('name\nCharlotte\n'), 'authors.csv')
      .expect(200);
    const { body } = await today.post('/import').field('_previewed', hiddenValue(page, '_previewed')).expect(200);
    assert.equal(body.created, 1);
  },

  async 'a cached reply is given again'(released, today) {
    const { body } = await released.get('/cached').expect(200);
    await today.get('/cached').expect(200, body);
    await today.get('/cached?other').expect(200, { packageFolder: checkout });
  },

  async 'a throttle goes on counting'(released, today) {
    for (const url of ['/throttled/user', '/throttled/address']) {
      await released.get(url).expect(200);
      await today.get(url).expect(200);
      await today.get(url).expect(429);
    }
  },
};

for (const release of RELEASES) {
  test(`the package of ${release.commit.slice(0, 7)}`, async (context) => {
    const folder = buildPackage(context, release);

    await context.test('every exported name and member is still there', () => {
      const released = readApi(folder);
      assert.ok(released.entries.get('index').some(({ text }) => text === 'ListView#getQueryset (protected)'));
      assert.deepEqual(findRemoved(released, readApi(checkout)), []);
    });

    const dataFolder = temporaryFolder(context);
    const released = await startShop(context, folder, dataFolder);
    const today = await startShop(context, checkout, dataFolder);
    for (const [name, check] of Object.entries(CHECKS)) await context.test(name, () => check(released, today));
  });
}

async function checkETag(released, today, url) {
  const { etag } = (await released.get(url).expect(200)).headers;
  await today.get(url).set('If-None-Match', etag).expect(304);
  const save = () => today.patch(url).set('If-Match', etag).send({ title: 'Edited' });
  await save().expect(200);
  await save().expect(412);
}

async function checkMessage(released, today, url) {
  const [cookie] = (await released.post(url).expect(200)).headers['set-cookie'][0].split(';');
  const messages = [{ level: 'success', text: 'Saved “Émile”' }];
  await today.get(url).set('Cookie', cookie).expect(200, messages);
}

function hiddenValue({ text }, name) {
  const [, value] = new RegExp(`name="${name}" value="([^"]+)"`).exec(text) ?? assert.fail(`No ${name} in ${text}`);
  return value;
}

async function startShop(context, packageFolder, dataFolder) {
  const child = fork(join(import.meta.dirname, 'shop-server.mjs'), [packageFolder, dataFolder], { execArgv: [] });
  context.after(() => child.kill());
  const exited = once(child, 'exit').then(() => []);
  const [port] = await Promise.race([once(child, 'message'), exited]);
  assert.ok(port, `The app did not start on the package in ${packageFolder}.`);
  return request(`http://127.0.0.1:${port}`);
}
