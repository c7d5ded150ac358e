import { ArrayNotEmpty, Max, Min } from 'class-validator';
import { Choices } from 'express-cbv';
import { Column, Entity, Index, JoinTable, ManyToMany, ManyToOne, OneToMany, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class User {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { length: 30, unique: true }) username!: string;
  @Column('varchar', { length: 200 }) passwordHash!: string;
}

/** Signs a user in to the API. */
@Entity()
export class Token {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { length: 64, unique: true }) hash!: string;
  @Column({ type: Date }) expiresAt!: Date;
  @ManyToOne(() => User, { nullable: false, onDelete: 'CASCADE' }) user!: User;
}

export const GENRES = {
  adventure: 'Adventure',
  children: 'For children',
  fiction: 'Fiction',
  mystery: 'Mystery',
  'non-fiction': 'Non-fiction',
  poetry: 'Poetry',
  speculative: 'Science fiction and fantasy',
};

@Entity({ orderBy: { name: 'ASC' } })
export class Publisher {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { length: 100 }) name!: string;
  @Column('varchar', { length: 100, unique: true }) slug!: string;
  @OneToMany(() => Book, (book) => book.publisher) books!: Book[];
}

@Entity({ orderBy: { name: 'ASC' } })
export class Author {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { length: 100 }) name!: string;
  @Column('varchar', { length: 100, unique: true }) slug!: string;
  @Column('int') born!: number;
  @Column('int', { nullable: true }) died!: number | null;
  @ManyToMany(() => Book, (book) => book.authors) books!: Book[];
}

const A_YEAR = { message: 'Give a year from 1 to 2100.' };

@Entity()
export class Book {
  @PrimaryGeneratedColumn() id!: number;
  @Index() @Column('varchar', { length: 200 }) title!: string;
  @Column('varchar', { length: 200, unique: true }) slug!: string;
  @Choices(GENRES) @Column('varchar', { length: 20 }) genre!: string;
  @Min(1, A_YEAR) @Max(2100, A_YEAR) @Column('int') year!: number;
  @Min(0, { message: 'Give a price of 0 or more.' }) @Column('decimal', { precision: 6, scale: 2 }) price!: string;
  /** The name of a file in the folder of covers. */
  @Column('varchar', { length: 50, nullable: true }) cover!: string | null;
  @Index() @Column('date', { default: '2024-01-01' }) addedOn!: string;

  /** Who added it. The books of the catalogue are nobody's. */
  @Index()
  @ManyToOne(() => User)
  owner!: User | null;

  @Index()
  @ManyToOne(() => Publisher, (publisher) => publisher.books, { nullable: false })
  publisher!: Publisher;

  @ArrayNotEmpty({ message: 'Choose at least one author.' })
  @JoinTable()
  @ManyToMany(() => Author, (author) => author.books)
  authors!: Author[];

  @OneToMany(() => Chapter, (chapter) => chapter.book) chapters!: Chapter[];
}

@Entity({ orderBy: { number: 'ASC' } })
export class Chapter {
  @PrimaryGeneratedColumn() id!: number;
  @Min(1, { message: 'Give a number from 1.' }) @Column('int') number!: number;
  @Column('varchar', { length: 200 }) heading!: string;
  @Index() @ManyToOne(() => Book, (book) => book.chapters, { nullable: false, onDelete: 'CASCADE' }) book!: Book;
}

@Entity()
export class Review {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { length: 2000 }) text!: string;
  @Index() @ManyToOne(() => Book, { nullable: false, onDelete: 'CASCADE' }) book!: Book;
  @ManyToOne(() => User, { nullable: false }) writer!: User;
}
