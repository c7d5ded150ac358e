import { Column, Entity, Index, JoinTable, ManyToMany, ManyToOne, OneToMany, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class Publisher {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { length: 100 }) name!: string;
  @Column('varchar', { length: 100, unique: true }) slug!: string;
  @OneToMany(() => Book, (book) => book.publisher) books!: Book[];
}

@Entity()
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
  @Column('varchar', { length: 20 }) genre!: string;
  @Column('int') year!: number;
  @Column('decimal', { precision: 6, scale: 2 }) price!: string;

  @Index()
  @ManyToOne(() => Publisher, (publisher) => publisher.books, { nullable: false })
  publisher!: Publisher;

  @JoinTable()
  @ManyToMany(() => Author, (author) => author.books)
  authors!: Author[];
}
