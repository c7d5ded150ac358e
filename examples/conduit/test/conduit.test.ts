import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { check } from 'express-cbv';
import { assertNumQueries } from 'express-cbv/testing';
import request from 'supertest';
import ts from 'typescript';
import { Validator } from '../../../packages/openapi/test/support/conformance';
import { createApp } from '../src/app';
import { openDatabase } from '../src/database';

const folder = mkdtempSync(join(tmpdir(), 'conduit-'));
const database = openDatabase(join(folder, 'test.sqlite'));
const app = createApp(database);
let validator: Validator;
let [ann, bo] = ['', ''];

/** Sends a request, and holds the reply against the OpenAPI document. */
async function send(method: 'get' | 'post' | 'put' | 'delete', path: string, token?: string, data?: object) {
  const headers = token ? { Authorization: `Token ${token}` } : {};
  const { status, text, type, body } = await request(app)[method](`/api${path}`).set(headers).send(data);
  const reply = { url: `http://localhost/api${path}`, status, headers: new Headers({ 'Content-Type': type }) };
  await validator.expectConforming(method.toUpperCase(), { ...reply, text: () => Promise.resolve(text) } as Response);
  return { status, ...body };
}

const signUp = (username: string) =>
  send('post', '/users', undefined, { user: { username, email: `${username}@Example.com`, password: 'long enough' } });
const publish = async (token: string, title: string, tagList: string[] = []) =>
  (await send('post', '/articles', token, { article: { title, description: 'd', body: 'b', tagList } })).article;
const titlesAt = async (path: string, token?: string) =>
  (await send('get', path, token)).articles.map(({ title }: any) => title);

beforeAll(async () => {
  validator = await Validator.of((await request(app).get('/api/openapi.json')).body);
  [ann, bo] = [(await signUp('ann')).user.token, (await signUp('bo')).user.token];
});
afterAll(async () => {
  await database.client.$disconnect();
  rmSync(folder, { recursive: true });
});

it('passes check', async () => {
  expect(await check(app)).toEqual([]);
});

it('has no cast and no any', () => {
  const source = join(__dirname, '../src');
  const found: string[] = [];
  for (const name of readdirSync(source).filter((file) => file.endsWith('.ts'))) {
    const visit = (node: ts.Node): void => {
      if (ts.isAssertionExpression(node) || ts.isNonNullExpression(node) || node.kind === ts.SyntaxKind.AnyKeyword)
        found.push(`${name}: ${node.getText()}`);
      node.forEachChild(visit);
    };
    visit(ts.createSourceFile(name, readFileSync(join(source, name), 'utf8'), ts.ScriptTarget.Latest, true));
  }
  expect(found).toEqual([]);
});

describe('users', () => {
  const signIn = (email: string, password: string) =>
    send('post', '/users/login', undefined, { user: { email, password } });

  it('sign in with their password only', async () => {
    const user = { email: 'ann@example.com', username: 'ann', bio: null, image: null, token: expect.any(String) };
    expect(await signIn('ANN@example.com', 'long enough')).toEqual({ status: 200, user });
    expect((await signIn('ann@example.com', 'wrong')).status).toBe(401);
    expect((await signIn('nobody@example.com', 'long enough')).status).toBe(401);
    expect((await send('get', '/user', `${ann}x`)).status).toBe(401);
  });

  it('get 422 with the errors of each field', async () => {
    const taken = await signUp('ann');
    expect([taken.status, Object.keys(taken.errors)]).toEqual([422, ['email', 'username']]);
    const bad = await send('post', '/users', undefined, { user: { username: 'a/b', email: 'x', password: 'short' } });
    expect(Object.keys(bad.errors).sort()).toEqual(['email', 'password', 'username']);
    expect(await send('post', '/users', undefined, {})).toEqual({
      status: 422,
      errors: { user: [expect.any(String)] },
    });
  });

  it('change some of their fields', async () => {
    const { token } = (await signUp('cy')).user;
    const { user } = await send('put', '/user', token, { user: { bio: 'Hello', password: 'another one' } });
    expect(user).toMatchObject({ username: 'cy', bio: 'Hello' });
    expect((await signIn('cy@example.com', 'another one')).status).toBe(200);
  });
});

describe('articles', () => {
  it('are changed and deleted by their author only', async () => {
    const { slug, ...article } = await publish(ann, 'First words', ['sea', 'air']);
    expect(article).toMatchObject({ tagList: ['air', 'sea'], author: { username: 'ann' }, favoritesCount: 0 });
    const edit = (token: string | undefined, changes: object) =>
      send('put', `/articles/${slug}`, token, { article: changes });
    expect([(await edit(undefined, {})).status, (await edit(bo, { body: 'x' })).status]).toEqual([401, 403]);
    expect((await edit(ann, { body: 'new' })).article).toMatchObject({ slug, body: 'new', tagList: ['air', 'sea'] });
    const renamed = (await edit(ann, { title: 'Last words', tagList: ['sea'] })).article;
    expect([renamed.slug.slice(0, 11), (await send('get', '/tags')).tags]).toEqual(['last-words-', ['sea']]);
    expect((await send('delete', `/articles/${renamed.slug}`, bo)).status).toBe(403);
    expect((await send('delete', `/articles/${renamed.slug}`, ann)).status).toBe(204);
    expect((await send('get', `/articles/${renamed.slug}`)).status).toBe(404);
  });

  it('are favorited, filtered, and in the feed of followers', async () => {
    const { slug } = await publish(ann, 'Owls', ['birds']);
    await publish(bo, 'Eels', ['fish']);
    await send('post', `/articles/${slug}/favorite`, bo);
    expect((await send('post', `/articles/${slug}/favorite`, bo)).article).toMatchObject({
      favorited: true,
      favoritesCount: 1,
    });
    expect((await send('get', `/articles/${slug}`)).article).toMatchObject({ favorited: false, favoritesCount: 1 });
    expect(await send('get', '/articles?limit=1&offset=1')).toMatchObject({ articlesCount: 2, articles: [{ slug }] });
    for (const query of ['tag=birds', 'author=ann', 'favorited=bo'])
      expect(await titlesAt(`/articles?${query}`)).toEqual(['Owls']);

    expect((await send('post', '/profiles/ann/follow', bo)).profile.following).toBe(true);
    expect((await send('get', '/profiles/bo', ann)).profile.following).toBe(false);
    expect((await send('get', '/articles/feed', bo)).articles).toMatchObject([{ slug, author: { following: true } }]);
    expect((await send('delete', '/profiles/ann/follow', bo)).profile.following).toBe(false);
    expect(await titlesAt('/articles/feed', bo)).toEqual([]);
    expect((await send('delete', `/articles/${slug}/favorite`, bo)).article.favoritesCount).toBe(0);
  });

  it('have comments, which only their author deletes', async () => {
    const path = `/articles/${(await publish(ann, 'Bees')).slug}/comments`;
    const { comment } = await send('post', path, bo, { comment: { body: 'Nice' } });
    expect(await send('get', path)).toEqual({ status: 200, comments: [comment] });
    expect((await send('delete', `${path}/${comment.id}`, ann)).status).toBe(403);
    expect((await send('delete', `${path}/${comment.id}`, bo)).status).toBe(204);
    expect((await send('get', '/articles/none/comments')).status).toBe(404);
  });

  it('are listed by the same number of queries, however many', async () => {
    for (let index = 0; index < 12; index++) await publish(index % 2 ? ann : bo, 'More', [`t${index}`]);
    for (const limit of [1, 12])
      expect(await assertNumQueries(7, () => titlesAt(`/articles?limit=${limit}`, bo))).toHaveLength(limit);
  });
});
