// What the samples of the docs take for granted.
import type { Express, RequestHandler } from 'express';
import type { ArrayDescription, ListView, ModelReference, QuerySet, View, ViewRouter } from 'express-cbv';
import type { TransactionDriver, Source } from 'express-cbv/adapter';
import type { ModelViewSet, SerializerClass } from 'express-cbv/rest';
import type { TypeORMDatabase } from 'express-cbv/typeorm';
import type { DataSource } from 'typeorm';

export { Type } from 'class-transformer';
export { IsEmail, IsInt, Length, ValidateNested } from 'class-validator';
export { default as supertest } from 'supertest';
export { db } from './drizzle.js';
export { drizzle } from 'express-cbv/drizzle';
export { typeorm } from 'express-cbv/typeorm';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- This is where Express declares it.
  namespace Express {
    interface User {
      id: number;
      isEditor: boolean;
    }
  }
}

export declare class Publisher {
  id: number;
  name: string;
  slug: string;
  country: string;
  owner: Express.User | null;
  books: Book[];
}

export declare class Author {
  id: number;
  name: string;
  slug: string;
}

export declare class Book {
  id: number;
  title: string;
  slug: string;
  genre: string;
  year: number;
  pages: number;
  copies: number;
  price: string;
  inPrint: boolean;
  published: boolean;
  embargoed: boolean;
  publishedOn: string;
  publisher: Publisher;
  authors: Author[];
  owner: Express.User | null;
}

export declare class Org {
  id: number;
  slug: string;
}
export declare class Membership {
  id: number;
  org: Org;
  user: Express.User | undefined;
}
export declare class Ticket {
  id: number;
  number: number;
  org: Org;
  comments: Comment[];
}
export declare class Comment {
  id: number;
  text: string;
  ticket: Ticket;
}
export declare class Invoice {
  id: number;
  customer: string;
  lines: Line[];
}
export declare class Line {
  id: number;
  text: string;
  amount: string;
  invoice: Invoice;
}

export declare class Article {
  id: number;
  title: string;
  slug: string;
  text: string;
  published: boolean;
  updatedAt: Date;
  author: Express.User;
}

export declare class Planet {
  name: string;
}
export declare class Address {
  city: string;
}
export declare class AuditEntry {
  text: string;
}

export declare const app: Express, router: ViewRouter, publisherRoutes: ViewRouter, rateLimit: RequestHandler;
export declare const dataSource: DataSource, database: TypeORMDatabase, url: string, secret: string;
export declare const books: QuerySet<Book>, publishers: QuerySet<Publisher>;
export declare const users: QuerySet<Express.User & { tokenHash: string }>;
export declare const book: Book, austen: Author, alice: Express.User, bob: Express.User, planets: Planet[];
export declare const rows: Book[], publisherDescription: ArrayDescription, authorDescription: ArrayDescription;
export declare const BookSerializer: SerializerClass<Book>, BookSummary: SerializerClass<Book>;
export declare const ChapterSerializer: SerializerClass;
export declare class BookList extends ListView<Book> {}
export declare class PublisherBooks extends ListView<Book> {}
export declare class BookDetail extends View {}
export declare class BookViewSet extends ModelViewSet<Book> {}
export declare function mail(about: unknown): Promise<void>;
export declare function hash(token: string): string;

export interface WeatherService {
  next(days: number): Promise<string[]>;
}
export declare const weather: WeatherService;

export interface Connection {
  savepoint<Result>(work: () => Promise<Result>): Promise<Result>;
}
export interface Client {
  transaction: TransactionDriver<Connection>['transact'];
}
export declare const MySource: new <T>(model: ModelReference<T>, transactions: unknown) => Source<T>;
