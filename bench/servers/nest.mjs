// NestJS with @dataui/crud. The decorators are called by hand, so that nothing needs to be compiled.
import 'reflect-metadata';
import { Crud } from '@dataui/crud';
import { TypeOrmCrudService } from '@dataui/crud-typeorm';
import { Controller, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Book } from '../../examples/django-parity/dist/entities.js';
import { connectTypeorm, isSqlite } from './connect.mjs';
import { announce } from './listen.mjs';

const dataSource = await connectTypeorm();
let last = Promise.resolve();

class Books extends TypeOrmCrudService {
  /** On SQLite, transactions share one connection and must take turns. */
  createOne(...args) {
    const create = () => super.createOne(...args);
    return isSqlite ? (last = last.then(create, create)) : create();
  }
}

class BooksController {
  service = new Books(dataSource.getRepository(Book));
}
Controller('books')(BooksController);
Crud({
  model: { type: Book },
  validation: false,
  serialize: { get: false, getMany: false, create: false },
  routes: { only: ['getManyBase', 'getOneBase', 'createOneBase'] },
  query: {
    allow: ['title', 'price', 'publishedOn', 'genre'],
    join: { publisher: { eager: true }, authors: { eager: true } },
    sort: ['title', 'id'].map((field) => ({ field, order: 'ASC' })),
    maxLimit: 25,
  },
})(BooksController);

class App {}
Module({ controllers: [BooksController] })(App);
const app = await NestFactory.create(App, { logger: ['error'] });
await announce(await app.listen(0, '127.0.0.1'));
