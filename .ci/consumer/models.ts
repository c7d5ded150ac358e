import { Column, DataSource, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class Publisher {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') slug!: string;
}

@Entity()
export class Book {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') title!: string;
  @Column('date') publishedOn!: string;
  @ManyToOne(() => Publisher) publisher!: Publisher;
}

export const dataSource = new DataSource({
  type: 'better-sqlite3',
  database: ':memory:',
  entities: [Publisher, Book],
  synchronize: true,
});

export async function fill(): Promise<void> {
  const { manager } = await dataSource.initialize();
  const north = await manager.save(Publisher, { slug: 'north' });
  const east = await manager.save(Publisher, { slug: 'east' });
  await manager.save(Book, [
    { title: 'Older', publishedOn: '1815-12-23', publisher: north },
    { title: 'Newer', publishedOn: '1817-12-20', publisher: north },
    { title: 'Other', publishedOn: '1816-01-01', publisher: east },
  ]);
}
