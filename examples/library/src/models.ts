import { ArrayNotEmpty, IsIn, Max, Min } from 'class-validator';
import { Column, Entity, Index, JoinTable, ManyToMany, ManyToOne, OneToMany, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class User {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { length: 30, unique: true }) username!: string;
  @Column('varchar', { length: 200 }) passwordHash!: string;
}

export const GENRES = ['adventure', 'children', 'fiction', 'mystery', 'non-fiction', 'poetry', 'speculative'];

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

@Entity()
export class Book {
  @PrimaryGeneratedColumn() id!: number;
  @Index() @Column('varchar', { length: 200 }) title!: string;
  @Column('varchar', { length: 200, unique: true }) slug!: string;
  @IsIn(GENRES) @Column('varchar', { length: 20 }) genre!: string;
  @Min(1) @Max(2100) @Column('int') year!: number;
  @Min(0) @Column('decimal', { precision: 6, scale: 2 }) price!: string;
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
}
