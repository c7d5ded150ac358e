import { Column, DataSource, Entity, JoinTable, ManyToMany, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class Publisher {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') slug!: string;
}

@Entity()
export class Person {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') name!: string;
}

@Entity()
export class Book {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') title!: string;
  @Column('date') publishedOn!: string;
  @Column('varchar', { default: 'fiction' }) genre!: string;
  @Column('decimal', { precision: 6, scale: 2, default: 5 }) price!: string;
  @ManyToOne(() => Publisher) publisher!: Publisher;
  @ManyToOne(() => Person) owner!: Person;
  @JoinTable() @ManyToMany(() => Person) authors!: Person[];
}

const url = process.env.SHOP_POSTGRES_URL;

export const dataSource = new DataSource({
  ...(url
    ? { type: 'postgres', url, dropSchema: true, extra: { allowExitOnIdle: true } }
    : { type: 'better-sqlite3', database: ':memory:' }),
  entities: [Publisher, Person, Book],
  synchronize: true,
});

export async function fill(): Promise<void> {
  const { manager } = await dataSource.initialize();
  const north = await manager.save(Publisher, { slug: 'north' });
  const east = await manager.save(Publisher, { slug: 'east' });
  const owner = await manager.save(Person, { name: 'owner' });
  await manager.save(Book, [
    { title: 'Older', publishedOn: '1815-12-23', publisher: north, owner },
    { title: 'Newer', publishedOn: '1817-12-20', publisher: north },
    { title: 'Other', publishedOn: '1816-01-01', publisher: east },
  ]);
}
