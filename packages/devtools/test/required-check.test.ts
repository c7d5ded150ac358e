import express from 'express';
import { AllowAny, check, configure, CreateView, ownedBy } from 'express-cbv';
import { typeorm } from 'express-cbv/typeorm';
import { BeforeInsert, Column, DataSource, Entity, JoinColumn, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
class Writer {
  @PrimaryGeneratedColumn() id!: number;
}

@Entity()
class Post {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') title!: string;
  @Column('varchar') titleSlug!: string;
  @Column('varchar') code!: string;
  @Column('int') writerId!: number;
  @JoinColumn({ name: 'writerId' }) @ManyToOne(() => Writer, { nullable: false }) author!: Writer;

  @BeforeInsert() makeCode() {
    this.code = this.title;
  }
}

const database = typeorm(new DataSource({ type: 'better-sqlite3', database: ':memory:', entities: [Writer, Post] }));

it.each<[string[], any, string[]]>([
  [['title', 'titleSlug', 'author'], AllowAny, []],
  [['title', 'titleSlug', 'writerId'], AllowAny, []],
  [['title', 'titleSlug'], ownedBy('author'), []],
  [['title', 'author'], AllowAny, ['titleSlug']],
  [['title', 'titleSlug'], AllowAny, ['writerId']],
])('tells what a new row needs besides %j', async (fields, permission, missing) => {
  const mistakes = await check(() => {
    const app = express();
    configure(app, { database });
    return app.all('/', CreateView.asView({ model: Post, fields, permissions: [permission], successUrl: '/' }));
  });
  const found = mistakes.filter(({ code }) => code === 'missing-field');
  expect(found.map(({ message }) => /"(.*)"/.exec(message)?.[1])).toEqual(missing);
});
