// Reads the admin's pages as a browser would.
import express from 'express';
import { AllowAny } from 'express-cbv';
import { adminSite, ModelAdmin } from 'express-cbv/admin';
import { untouchedForm } from './untouched-form';

/** An app of its own, so that the templates of the app around it replace none of the admin's pages. */
export function adminApp(models: readonly unknown[], adminOf: (model: any) => any = () => ModelAdmin) {
  const site = adminSite({ permissions: [AllowAny], siteUrl: null });
  for (const model of models) site.register(model as any, adminOf(model));
  return express().use(site);
}

export function unescaped(html: string): string {
  return html.replace(/&#(\d+);/g, (_, code: string) => String.fromCodePoint(Number(code)));
}

/** The distinct targets of the links, stylesheets and scripts of a page. */
export function linksIn(html: string): string[] {
  return [...new Set(Array.from(html.matchAll(/ (?:href|src)="(\/[^"]*)"/g), ([, url]) => unescaped(url!)))];
}

/** What the form that posts to its own page sends, if nothing is touched. */
export function postedBy(html: string): URLSearchParams {
  const [form = ''] = /<form(?: class="[\w -]+")? method="post"(?! action).*?<\/form>/s.exec(html) ?? [];
  const own = form.replace(/<template>.*?<\/template>|<input [^>]*(form="actions"|data-select-all)[^>]*>/gs, '');
  return new URLSearchParams(untouchedForm(own));
}

/** The text of a page's content, or of the parts of it that match `part`. */
export function textOf(html: string, part = /<main.*<\/main>/gs): string {
  const markup = (html.match(part) ?? []).join(' ');
  return unescaped(
    markup
      .replace(/<[^>]+>/g, ' ')
      .replace(/\s+/g, ' ')
      .trim(),
  );
}
