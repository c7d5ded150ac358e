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
import { BookRules, PublisherRules } from './rules';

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
export class Publisher extends PublisherRules {
  @PrimaryGeneratedColumn() id!: number;
  @Column(text(60)) name!: string;
  @Column(text(60, { unique: true })) declare slug: string;
  @Column(text(2)) declare country: string;
  @Column(text(254, { nullable: true })) declare email: string | null;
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
export class Book extends BookRules {
  @PrimaryGeneratedColumn() declare id: number;
  @Index() @Column(text(100)) title!: string;
  @Column(text(100, { unique: true })) declare slug: string;
  @Column(text(10)) declare genre: string;
  @Column('int', { nullable: true }) declare pages: number | null;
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
}
