// The models of the ORM that is chosen. Their rows are alike, so the views are written once.
import type { ModelReference } from 'express-cbv';
import * as entities from './entities';
import { tables } from './drizzle-schema';
import { generated } from './prisma-client';
import { orm } from './settings';

export type User = entities.User;
export type Publisher = entities.Publisher;
export type Author = entities.Author;
export type Book = entities.Book;

interface Models {
  User: ModelReference<User>;
  Publisher: ModelReference<Publisher>;
  Author: ModelReference<Author>;
  Book: ModelReference<Book>;
}

export const { User, Publisher, Author, Book } = (
  orm === 'drizzle' ? tables : orm === 'prisma' ? generated('models.cjs') : entities
) as Models;
