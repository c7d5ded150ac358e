import { IsEmail, IsIn, Length, Matches, Max, Min } from 'class-validator';
import {
  Column,
  Entity,
  Index,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  Unique,
} from 'typeorm';
import { instant, text } from './columns';

const IsSlug = Matches(/^[\w-]+$/);

@Entity()
export class User {
  @PrimaryGeneratedColumn() id!: number;
  @Column(text(30, { unique: true })) username!: string;
  @Column(text(30)) password!: string;
  @Column(text(40, { unique: true })) token!: string;
  @Column('boolean', { default: false }) isStaff!: boolean;
  @OneToMany(() => Book, (book) => book.owner) books!: Book[];
}

@Entity()
@Unique(['name', 'country'])
export class Publisher {
  @PrimaryGeneratedColumn() id!: number;
  @Column(text(60)) name!: string;
  @IsSlug @Column(text(60, { unique: true })) slug!: string;
  @Length(2) @Column(text(2)) country!: string;
  @IsEmail() @Column(text(254, { nullable: true })) email!: string | null;
  @OneToMany(() => Book, (book) => book.publisher) books!: Book[];
}

@Entity({ orderBy: { id: 'ASC' } })
export class Author {
  @PrimaryGeneratedColumn() id!: number;
  @Column(text(60)) name!: string;
  @Column('int', { nullable: true }) born!: number | null;
  @ManyToMany(() => Book, (book) => book.authors) books!: Book[];
}

@Entity()
export class Book {
  @PrimaryGeneratedColumn() id!: number;
  @Index() @Column(text(100)) title!: string;
  @IsSlug @Column(text(100, { unique: true })) slug!: string;
  @IsIn(['fiction', 'history', 'poetry', 'science']) @Column(text(10)) genre!: string;
  @Min(1) @Max(5000) @Column('int', { nullable: true }) pages!: number | null;
  @Column('decimal', { precision: 8, scale: 2 }) price!: string;
  @Column('boolean', { default: true }) inPrint!: boolean;
  @Column('date') publishedOn!: string;
  @Column(instant({ nullable: true })) reviewedAt!: Date | null;

  @Index()
  @ManyToOne(() => Publisher, (publisher) => publisher.books, { nullable: false, onDelete: 'RESTRICT' })
  publisher!: Publisher;

  @JoinTable({ name: 'book_authors' })
  @ManyToMany(() => Author, (author) => author.books)
  authors!: Author[];

  @Index()
  @ManyToOne(() => User, (user) => user.books, { onDelete: 'SET NULL' })
  owner!: User | null;

  getAbsoluteUrl(): string {
    return `/books/${String(this.id)}`;
  }
}
