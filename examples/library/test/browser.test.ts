import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startExample } from '../../../packages/typeorm/test/support/example';
import { audit as auditPage, inBrowser, launch } from './support/browser';

inBrowser(
  'a person signs in, fails a form, mends it, uploads a cover, edits and deletes',
  async () => {
    const covers = mkdtempSync(join(tmpdir(), 'library-covers-'));
    const server = await startExample(join(__dirname, '..'), 'sqlite', {
      DATABASE_URL: 'sqlite::memory:',
      COVERS: covers,
    });
    const browser = await launch();
    try {
      const page = await browser.newPage({ baseURL: server.origin });
      const text = (role: 'alert' | 'status') => page.getByRole(role).innerText();
      const audit = () => auditPage(page);
      const press = async (name: string) => {
        await Promise.all([page.waitForEvent('load'), page.getByRole('button', { name, exact: true }).click()]);
        await audit();
      };
      const visit = (url: string) => page.goto(url).then(audit);

      for (const url of [
        '/',
        '/?year__gte=x',
        '/authors',
        '/authors/jane-austen',
        '/publishers',
        '/publishers/acorn-shelf',
        '/archive',
        '/archive/2023',
        '/archive/2023/03',
        '/archive/2023/03/04',
        '/books/emma',
        '/contact',
        '/nowhere',
      ])
        await visit(url);

      await visit('/mine/new');
      await page.getByLabel('Username').fill('demo');
      await page.getByLabel('Password').fill('wrong');
      await press('Sign in');
      expect([await text('alert'), await page.getByLabel('Password').inputValue()]).toEqual([
        'The name or the password is wrong.',
        '',
      ]);
      await page.getByLabel('Password').fill('open sesame');
      await press('Sign in');
      expect(await text('status')).toBe('You are signed in as demo.');

      await page.getByLabel('Title').fill('   ');
      await page.getByLabel('Authors').selectOption(['Jane Austen', 'Mark Twain']);
      await page.getByLabel('Publisher').selectOption('Acorn Shelf');
      await page.getByLabel('Genre').selectOption('poetry');
      await page.getByLabel('First published').fill('1817');
      await page.getByLabel('Price').fill('7.5');
      await press('Save');
      expect([await text('alert'), await page.getByLabel('Price').inputValue()]).toEqual([
        'Title: This field is required.',
        '7.5',
      ]);

      await page.getByLabel('Title').fill('Sanditon <b>');
      await page.getByLabel('Cover').setInputFiles({
        name: 'cover.png',
        mimeType: 'image/png',
        buffer: await page.screenshot({ clip: { x: 0, y: 0, width: 120, height: 170 } }),
      });
      await press('Save');
      expect(await text('status')).toBe('“Sanditon <b>” is on your shelf.');
      expect(await page.evaluate('document.querySelector("img").naturalWidth')).toBe(120);

      await press('Edit');
      await page.getByLabel('Price').fill('9');
      await press('Save');
      expect(await page.locator('.book').innerText()).toMatch(/Jane Austen and Mark Twain[^]*\$9\.00/);
      expect(readdirSync(covers)).toHaveLength(1);

      await press('Delete');
      await press('Delete');
      expect([await text('status'), readdirSync(covers)]).toEqual(['“Sanditon <b>” is deleted.', []]);
    } finally {
      await browser.close();
      await server.stop();
      rmSync(covers, { recursive: true });
    }
  },
  180_000,
);
