// Tests the API check itself, on small packages.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { findRemoved, readApi } from '../../../../.scripts/api-surface.mjs';

const RELEASED = `
  declare const step: unique symbol;
  interface Limits { rows: number }
  declare class Base { protected setup(): void; static asView(): void; }
  /** A list. */
  declare class List extends Base {
    #private;
    private cache;
    limits: Limits;
    protected getRows(): string[];
    protected [step](): void;
  }
  /** A page. */
  declare class Page { constructor(size: number); static first(): Page; number: number; }
  /** An error. */
  declare class Refusal extends Error { status: number; }
  /** Options. */
  type Options = { size?: number } & { name: string };
  /** Makes a list. */
  declare function list(): List;
  export { List, list, Refusal, type Options, type Page };`;

function apiOf(declarations, entry = '.') {
  const folder = mkdtempSync(join(tmpdir(), 'express-cbv-api-'));
  try {
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ exports: { [entry]: { types: './index.d.ts' } } }));
    writeFileSync(join(folder, 'index.d.ts'), declarations);
    return readApi(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The API after each pair of `edits` has replaced some text. */
function apiAfter(...edits) {
  for (const [before] of edits) assert.ok(RELEASED.includes(before), before);
  return apiOf(edits.reduce((text, [before, after]) => text.replaceAll(before, after), RELEASED));
}

const recordOf = ({ entries }) => entries.get('index').flatMap(({ text, isOwn }) => (isOwn ? text : []));
const released = apiOf(RELEASED);

test('records exported names with their public and protected members, and nothing else', () => {
  assert.deepEqual(recordOf(released), [
    ...['List (value)', 'new List', 'List.asView', 'List (type)'],
    ...['List#getRows (protected)', 'List#limits', 'List#setup (protected)'],
    ...['Options (type)', 'Options#name', 'Options#size'],
    ...['Page (type)', 'Page#number'],
    ...['Refusal (value)', 'new Refusal', 'Refusal (type)', 'Refusal#status'],
    'list (value)',
  ]);
  assert.deepEqual(released.faults, []);
});

test('keeps the same record when inner names change, and members move to a base class or a merged interface', () => {
  const current = apiAfter(
    ['Base', 'Parent'],
    ['step', 'stage'],
    ['cache', 'memo'],
    ['limits: Limits;', ''],
    [
      'interface Limits {',
      'interface List extends Settings {} interface Settings { limits: Bounds } interface Bounds {',
    ],
    ['protected getRows(): string[];', ''],
    ['protected setup(): void;', 'protected setup(): void; protected getRows(): string[];'],
  );
  assert.deepEqual(recordOf(current), recordOf(released));
  assert.deepEqual(findRemoved(released, current), []);
});

test('reports removed names and members, and no added ones', () => {
  const current = apiAfter(
    ['List, list,', 'List, list as makeList,'],
    ['protected setup(): void; static asView(): void;', 'protected prepare(): void;'],
    ['size?: number', ''],
  );
  assert.deepEqual(findRemoved(released, current), [
    'index: List.asView',
    'index: List#setup (protected)',
    'index: Options#size',
    'index: list (value)',
  ]);
});

test('reports a member that is hidden, and a class that can no longer be made', () => {
  const current = apiAfter(
    ['limits: Limits', 'protected limits: Limits'],
    ['class List', 'abstract class List'],
    ['Refusal, type', 'type Refusal, type'],
  );
  assert.deepEqual(findRemoved(released, current), [
    'index: new List',
    'index: List#limits',
    'index: Refusal (value)',
    'index: new Refusal',
  ]);
});

test('reports all of an entry point that is removed', () => {
  const expected = recordOf(released).map((line) => `index: ${line}`);
  assert.deepEqual(findRemoved(released, apiOf(RELEASED, './other')), expected);
});

test('finds a missing doc comment, and an `any` in a type that is not exported', () => {
  const { faults } = apiAfter(['/** A page. */', ''], ['rows: number', 'rows: any']);
  assert.deepEqual(faults, ['index: `any` in rows: any', 'index: Page has no doc comment.']);
});
