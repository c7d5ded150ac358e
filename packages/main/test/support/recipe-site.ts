// The app that docs/recipes.md assumes, with the code and the templates of one recipe taken out of that page.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import express, { type ErrorRequestHandler } from 'express';
import { configure } from 'express-cbv';
import { typeorm } from 'express-cbv/typeorm';
import nunjucks from 'nunjucks';
import supertest from 'supertest';
import { Column, DataSource, Entity, ManyToOne, PrimaryGeneratedColumn, UpdateDateColumn } from 'typeorm';
import { runSample } from './run-sample';

@Entity()
class User {
  @PrimaryGeneratedColumn() id!: number;
}

@Entity()
class Article {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { length: 200 }) title!: string;
  @Column('varchar', { length: 200, unique: true }) slug!: string;
  @Column('text') text!: string;
  @Column('boolean', { default: false }) published!: boolean;
  @UpdateDateColumn({ type: 'datetime' }) updatedAt!: Date;
  @ManyToOne(() => User, { nullable: false }) author!: User;
}

/** Keeps its article from being deleted. */
@Entity()
class Citation {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Article, { nullable: false }) article!: Article;
}

const PAGE = readFileSync(join(__dirname, '../../../../docs/recipes.md'), 'utf8');
const SECTIONS = PAGE.split(/^## /m).slice(1);
const CODE = /^```ts\n(.*?)^```/ms;
const TEMPLATE = /^`views\/(\S+)`:\n\n```njk\n(.*?)^```/gms;

export const HEADINGS = SECTIONS.map((section) => section.split('\n')[0]!);

// User 2 is the author of the last two.
const ARTICLES = [
  { id: 1, title: 'Pears', slug: 'pears', published: true, author: 1 },
  { id: 2, title: 'Apples', slug: 'apples', published: true, author: 1 },
  { id: 3, title: 'Figs', slug: 'figs', published: false, author: 1 },
  { id: 4, title: 'Limes', slug: 'limes', published: true, author: 2 },
  { id: 5, title: 'Plums', slug: 'plums', published: false, author: 2 },
];

const showError: ErrorRequestHandler = (error, _request, response, _next) => {
  response.status(error.status ?? 500).send(error.message);
};

/** `edit` changes the recipe's code, to try a setting that its notes mention. */
export async function openRecipe(heading: string, edit = (code: string) => code) {
  const section = SECTIONS[HEADINGS.indexOf(heading)]!;
  const views = mkdtempSync(join(tmpdir(), 'express-cbv-recipe-'));
  for (const [, name, template] of section.matchAll(TEMPLATE)) writeFileSync(join(views, name!), template!);

  const entities = [User, Article, Citation];
  const dataSource = new DataSource({ type: 'better-sqlite3', database: ':memory:', entities, synchronize: true });
  const database = typeorm(await dataSource.initialize());
  const articles = database.objects(Article);
  await dataSource.manager.insert(User, [{ id: 1 }, { id: 2 }]);
  for (const row of ARTICLES) await articles.create({ ...row, text: 'Ripe.', updatedAt: new Date(row.id * 1000) });

  const app = express().set('view engine', 'njk').set('views', views);
  nunjucks.configure(views, { express: app, autoescape: true });
  configure(app, { database, loginUrl: '/sign-in' });
  app.use((request, _response, next) => {
    const id = request.get('X-User');
    if (id) Object.assign(request, { user: { id: Number(id) } });
    next();
  });
  runSample(edit(CODE.exec(section)![1]!), { app, Article, secret: 'test' });
  app.use(showError);

  return {
    app,
    articles,
    dataSource,
    cite: (article: number) => database.objects(Citation).create({ article }),
    /** A client that keeps its cookies. */
    as: (user?: number) => supertest.agent(app).set(user ? { 'X-User': String(user) } : {}),
    async close() {
      await dataSource.destroy();
      rmSync(views, { recursive: true });
    },
  };
}
