import { setTimeout as delay } from 'node:timers/promises';
import {
  AfterLoad,
  BeforeInsert,
  Check,
  Column,
  DeleteDateColumn,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  Tree,
  TreeChildren,
  TreeParent,
} from 'typeorm';
import { engines, useConnection } from './support/engines';

@Entity()
@Check('stock >= 0')
class Shop {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { length: 5 }) name!: string;
  @Column('smallint', { default: 0 }) stock!: number;
  @Column('decimal', { precision: 4, scale: 2, default: 0 }) rent!: string;
  @OneToOne(() => Sign, (sign) => sign.shop) sign!: Sign | null;
}

@Entity()
class Sign {
  @PrimaryGeneratedColumn() id!: number;
  @JoinColumn() @OneToOne(() => Shop, (shop) => shop.sign) shop!: Shop | null;
}

@Entity()
class Lease {
  @PrimaryColumn('int') shopId!: number;
  @JoinColumn({ name: 'shopId' }) @OneToOne(() => Shop) shop!: Shop;
}

@Entity()
class Sale {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { default: '' }) label!: string;
  @Column('int') shopId!: number;
  @DeleteDateColumn() deletedAt!: Date | null;
  @ManyToOne(() => Shop, { eager: true }) shop!: Shop;
  @OneToMany(() => Line, (line) => line.sale, { eager: true, cascade: true }) lines!: Line[];
  place?: string;

  @BeforeInsert() name() {
    this.label = this.shop.name;
  }
  @AfterLoad() locate() {
    this.place = (this.shop as Shop | undefined)?.name;
  }
}

@Entity()
class Line {
  @PrimaryGeneratedColumn() id!: number;
  @DeleteDateColumn() deletedAt!: Date | null;
  @ManyToOne(() => Sale, (sale) => sale.lines) sale!: Sale;
}

@Entity()
@Tree('materialized-path')
class Topic {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') name!: string;
  @TreeParent() parent!: Topic | null;
  @TreeChildren() children!: Topic[];
}

describe.each(engines)("writes to an app's entities on %s", (engine) => {
  const connection = useConnection(engine, [Shop, Sign, Lease, Sale, Line, Topic]);
  const objects = <T>(model: new () => T) => connection.database.objects(model);
  const newShop = (name = 'Shop') => objects(Shop).create({ name });

  it.each([
    [{}, 'name'],
    [{ name: 'Longer' }, 'name'],
    [{ name: 'A', stock: 99_999 }, 'stock'],
    [{ name: 'A', rent: '100' }, 'rent'],
    [{ name: 'A', rent: '1.239' }, 'rent'],
  ])('refuse %j on every database alike', async (values, field) => {
    await expect(objects(Shop).create(values)).rejects.toMatchObject({
      status: 400,
      errors: { [field]: [expect.any(String)] },
    });
  });

  it('count characters as the database does', async () => {
    expect((await newShop('😀😀😀😀😀')).name).toBe('😀😀😀😀😀');
  });

  it("refuse a condition where TypeORM's methods take one", async () => {
    const shops: any = objects(Shop);
    for (const method of ['delete', 'count', 'exists', 'first', 'toArray'])
      await expect(shops[method]({ id: 1 })).rejects.toThrow('takes no condition');
    await expect(shops.update({ id: 1 }, { name: 'A' })).rejects.toThrow('takes no condition');
  });

  it('take a key through its relation, and never move it', async () => {
    const [first, second] = [await newShop(), await newShop()];
    expect((await objects(Lease).create({ shop: first })).shopId).toBe(first.id);
    await expect(objects(Lease).update({ shop: second })).rejects.toThrow('part of the primary key');
  });

  it('show listeners whole related rows, and cascade as find and remove would', async () => {
    const [north, east] = [await newShop('North'), await newShop('East')];
    const sale = await objects(Sale).create({ shop: north });
    await objects(Line).create({ sale });
    await objects(Sale).update({ shopId: east.id });
    expect(await objects(Sale).get()).toMatchObject({ label: 'North', place: 'East', lines: [{}] });
    await expect(objects(Sale).update({ shopId: 9999 })).rejects.toMatchObject({
      errors: { shopId: [expect.any(String)] },
    });
    await objects(Sale).update({ shop: north });
    expect((await objects(Sale).get()).place).toBe('North');
    await objects(Sale).delete();
    expect(await objects(Line).count()).toBe(0);
  });

  it('give a one-to-one relation another row from its other side', async () => {
    const shop = await newShop();
    await objects(Sign).create({ shop });
    const sign = await objects(Sign).create({});
    await objects(Shop).filter({ pk: shop }).update({ sign });
    expect((await objects(Sign).get({ shop })).id).toBe(sign.id);
  });

  it('leave alone a node of a tree whose key is given to create', async () => {
    const { id } = await objects(Topic).create({ name: 'Root' });
    await expect(objects(Topic).create({ id, name: 'Other' })).rejects.toMatchObject({ status: 400 });
    expect((await objects(Topic).get()).name).toBe('Root');
  });

  it("let one of many updates win through a builder's condition", async () => {
    const { id } = await newShop('free');
    const free = connection.database.from(
      connection.dataSource.createQueryBuilder(Shop, 'shop').where("shop.name = 'free' AND shop.id = :id", { id }),
    );
    expect((await Promise.all([1, 2, 3, 4].map(() => free.update({ name: 'taken' })))).sort()).toEqual([0, 0, 0, 1]);
  });

  it('do not undo, when one fails, what another branch of the transaction wrote', async () => {
    const { database } = connection;
    const { id } = await newShop();
    await database.transaction(async () => {
      const direct = async () => {
        for (let count = 0; count < 6; count++) await database.manager.insert(Shop, { name: 'kept' });
      };
      await Promise.all([
        objects(Shop)
          .create({ id, name: 'lost' })
          .catch(() => undefined),
        direct(),
      ]);
    });
    expect(await objects(Shop).filter({ name: 'kept' }).count()).toBe(6);
  });

  it('store all of a transaction or none, after a deadlock that is caught', async () => {
    const ids = [(await newShop()).id, (await newShop()).id];
    const run = (name: string, order: number[]) =>
      connection.database
        .transaction(async () => {
          await newShop(name);
          for (const pk of order)
            await delay(50).then(() =>
              objects(Shop)
                .filter({ pk })
                .update({ stock: name.length })
                .catch(() => undefined),
            );
          await newShop(name);
        })
        .then(
          () => 2,
          () => 0,
        )
        .then(async (expected) => expect(await objects(Shop).filter({ name }).count()).toBe(expected));
    await Promise.all([run('a', ids), run('bb', ids.toReversed())]);
  });
});
