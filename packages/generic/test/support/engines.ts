import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { Eta } from 'eta';
import type { Express } from 'express';
import { engine as expressHandlebars } from 'express-handlebars';
import { Liquid } from 'liquidjs';
import nunjucks from 'nunjucks';

/** A real view engine, set up as docs/templates.md says, and how its templates say a few things. */
export interface Engine {
  readonly name: string;
  readonly extension: string;
  readonly install: (app: Express, views: string, extension: string) => unknown;
  readonly print: (path: string) => string;
  readonly raw: (path: string) => string;
  /** Prints `member` of each item of a list. */
  readonly each: (path: string, member: string) => string;
  /** Includes a file of the folder `partials`. */
  readonly include: (name: string, extension: string) => string;
}

/** Loads a package that has no types. */
export const untyped = (name: string): any => jest.requireActual(name);

function ejs(name: string, module: string): Engine {
  return {
    name,
    extension: 'ejs',
    install: (app, _views, extension) => app.engine(extension, untyped(module).__express),
    print: (path) => `<%= ${path} %>`,
    raw: (path) => `<%- ${path} %>`,
    each: (path, member) => `<% for (const item of ${path}) { %><%= item.${member} %><% } %>`,
    include: (name, extension) => `<%- include('partials/${name}.${extension}') %>`,
  };
}

const HANDLEBARS = {
  print: (path: string) => `{{${path}}}`,
  raw: (path: string) => `{{{${path}}}}`,
  each: (path: string, member: string) => `{{#each ${path}}}{{${member}}}{{/each}}`,
  include: (name: string) => `{{> ${name}}}`,
};

const JINJA = {
  print: (path: string) => `{{ ${path} }}`,
  each: (path: string, member: string) => `{% for item in ${path} %}{{ item.${member} }}{% endfor %}`,
  include: (name: string, extension: string) => `{% include "partials/${name}.${extension}" %}`,
};

export const ENGINES: Engine[] = [
  ejs('EJS 3', 'ejs3'),
  ejs('EJS', 'ejs'),
  {
    name: 'Pug',
    extension: 'pug',
    install: (app, _views, extension) => app.engine(extension, untyped('pug').__express),
    print: (path) => `= ${path}\n`,
    raw: (path) => `!= ${path}\n`,
    each: (path, member) => `each item in ${path}\n  = item.${member}\n`,
    include: (name) => `include partials/${name}.pug\n`,
  },
  {
    name: 'hbs',
    extension: 'hbs',
    install(app, views, extension) {
      const hbs = untyped('hbs').create();
      hbs.registerPartials(join(views, 'partials'));
      app.engine(extension, hbs.__express);
    },
    ...HANDLEBARS,
  },
  {
    name: 'express-handlebars',
    extension: 'handlebars',
    install(app, _views, extension) {
      const engine = expressHandlebars({ extname: extension, defaultLayout: false });
      app.engine(extension, engine as (...args: unknown[]) => unknown);
    },
    ...HANDLEBARS,
  },
  {
    name: 'Nunjucks',
    extension: 'njk',
    install: (app, views) => nunjucks.configure(views, { express: app }),
    raw: (path) => `{{ ${path} | safe }}`,
    ...JINJA,
  },
  {
    name: 'LiquidJS',
    extension: 'liquid',
    install: (app, _views, extension) => app.engine(extension, new Liquid({ outputEscape: 'escape' }).express()),
    raw: (path) => `{{ ${path} | raw }}`,
    ...JINJA,
  },
  {
    name: 'Eta',
    extension: 'eta',
    install(app, views, extension) {
      const eta = new Eta({ views });
      app.engine(extension, (file, context, done) => {
        eta.renderAsync(relative(views, file), context).then((html) => done(null, html), done);
      });
    },
    print: (path) => `<%= it.${path} %>`,
    raw: (path) => `<%~ it.${path} %>`,
    each: (path, member) => `<% for (const item of it.${path}) { %><%= item.${member} %><% } %>`,
    include: (name, extension) => `<%~ include('/partials/${name}.${extension}') %>`,
  },
];

export const engineNamed = (name: string): Engine => ENGINES.find((engine) => engine.name === name)!;

const root = mkdtempSync(join(tmpdir(), 'express-cbv-engines-'));
afterAll(() => rmSync(root, { recursive: true }));

/** Gives `app` the engine, and a new folder with `templates`. Returns a function that writes one more. */
export function useEngine(
  app: Express,
  engine: Engine,
  templates: Record<string, string>,
  extension = engine.extension,
) {
  const views = mkdtempSync(join(root, 'views-'));
  const write = (name: string, text: string) => {
    // Pug includes a file with any other extension as plain text.
    const file = join(views, `${name}.${engine.name === 'Pug' && name.startsWith('partials/') ? 'pug' : extension}`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  };
  mkdirSync(join(views, 'partials'));
  for (const [name, text] of Object.entries(templates)) write(name, text);
  engine.install(app.set('views', views).set('view engine', extension), views, extension);
  return write;
}
