// NestJS with @dataui/crud. The decorators are called by hand, so that nothing needs to be compiled.
import 'reflect-metadata';
import { Crud } from '@dataui/crud';
import { TypeOrmCrudService } from '@dataui/crud-typeorm';
import { Controller, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Book } from '../../examples/django-parity/dist/entities.js';
import { connectTypeorm } from './connect.mjs';
import { announce } from './listen.mjs';
import { inTurn } from './typeorm-writes.mjs';

const dataSource = await connectTypeorm();

class Books extends TypeOrmCrudService {
  createOne(...args) {
    return inTurn(() => super.createOne(...args));
  }

  updateOne(...args) {
    return inTurn(() => super.updateOne(...args));
  }
}

class BooksController {
  service = new Books(dataSource.getRepository(Book));
}
Controller('books')(BooksController);
Crud({
  model: { type: Book },
  validation: false,
  serialize: { get: false, getMany: false, create: false, update: false },
  routes: { only: ['getManyBase', 'getOneBase', 'createOneBase', 'updateOneBase'] },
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
