import {
  BeforeUpdate,
  Column,
  DeleteDateColumn,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  Tree,
  TreeChildren,
  TreeParent,
  Unique,
  UpdateDateColumn,
  VersionColumn,
} from 'typeorm';
import { nested } from 'express-cbv/rest';
import { saveAll } from '../../query';
import { serializerOf, serveRows } from '../../rest/test/support/api';
import { engines, useConnection } from './support/engines';

const prefixed = { to: (code?: string) => code && `#${code}`, from: (stored: string) => stored.slice(1) };

@Entity()
class Genre {
  @PrimaryColumn('varchar', { transformer: prefixed }) code!: string;
  @DeleteDateColumn() deletedAt!: Date | null;
}

@Entity()
class Album {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Column('varchar') state = 'draft';
  @Column('varchar', { update: false, default: '' }) origin!: string;
  @VersionColumn() version!: number;
  @UpdateDateColumn() changedAt!: Date;
  @ManyToOne(() => Genre) main!: Genre | null;
  @JoinTable() @ManyToMany(() => Genre) genres!: Genre[];
  @JoinTable() @ManyToMany(() => Player) players!: Player[];
  @OneToMany(() => Track, (track) => track.album) tracks!: Track[];
  @OneToMany(() => Review, (review) => review.album) reviews!: Review[];
}

@Entity()
class Track {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Album, (album) => album.tracks, { orphanedRowAction: 'delete' }) album!: Album;
}

@Entity()
class Review {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Album, (album) => album.reviews, { orphanedRowAction: 'disable' }) album!: Album;
}

@Entity()
@Unique(['tenant', 'id'])
class Player {
  @PrimaryGeneratedColumn() id!: number;
  @Column('int') tenant!: number;
  #name = '';
  @Column('varchar')
  get name() {
    return this.#name;
  }
  set name(name: string) {
    this.#name = name.toUpperCase();
  }
}

@Entity()
class Part {
  @PrimaryGeneratedColumn() id!: number;
  @Column('int') tenant!: number;
  @Column('int', { default: 0 }) edits!: number;
  @JoinColumn([
    { name: 'tenant', referencedColumnName: 'tenant' },
    { name: 'playerId', referencedColumnName: 'id' },
  ])
  @ManyToOne(() => Player, { createForeignKeyConstraints: false })
  player!: Player | null;

  @BeforeUpdate() count() {
    this.edits++;
  }
}

class Place {
  @Column('varchar', { nullable: true }) city = 'Oslo';
  @Column('varchar', { nullable: true }) street!: string;
}

const asMap = { to: (map?: Map<string, number>) => map && [...map], from: (pairs: any) => new Map(pairs) };

@Entity()
class Studio {
  @PrimaryGeneratedColumn() id: number | null = null;
  @Column(() => Place) place!: Place;
  @Column('simple-json', { nullable: true, transformer: asMap }) rates!: Map<string, number>;
  @Column('varchar', { nullable: true, transformer: { to: (rooms?: number) => rooms, from: String } }) rooms!: unknown;
  @Column('varchar', { nullable: true, transformer: { to: () => () => "UPPER('a')", from: String } }) grade!: string;
  @OneToOne(() => Lease, (lease) => lease.studio) lease!: Lease | null;
}

@Entity()
class Lease {
  @PrimaryGeneratedColumn() id!: number;
  @DeleteDateColumn() deletedAt!: Date | null;
  @JoinColumn() @OneToOne(() => Studio, (studio) => studio.lease) studio!: Studio | null;
}

@Entity()
class Board {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { unique: true }) code!: string;
  @OneToMany(() => Post, (post) => post.board) posts!: Post[];
}

@Entity()
class Post {
  @PrimaryGeneratedColumn() id!: number;
  @Column('int', { default: 0 }) place!: number;
  @JoinColumn({ referencedColumnName: 'code' }) @ManyToOne(() => Board, (board) => board.posts) board!: Board;
  @ManyToOne(() => Post, { onDelete: 'CASCADE' }) replyTo!: Post | null;
}

@Entity()
@Tree('closure-table')
class Folder {
  @PrimaryGeneratedColumn() id!: number;
  @TreeParent() parent!: Folder | null;
  @TreeChildren() children!: Folder[];
}

describe.each(engines)("what TypeORM's save would do, on %s", (engine) => {
  const connection = useConnection(engine, [
    Genre,
    Album,
    Track,
    Review,
    Player,
    Part,
    Folder,
    Studio,
    Lease,
    Board,
    Post,
  ]);
  const objects = <T>(model: new () => T) => connection.database.objects(model);

  async function subscribed(subscriber: object, work: () => Promise<unknown>) {
    const subscribers = connection.dataSource.subscribers as object[];
    subscribers.push(subscriber);
    await work().finally(() => subscribers.pop());
  }

  it('is done in one statement: initial values, keys, versions, dates and read-only columns', async () => {
    const albums = [await objects(Album).create({ origin: 'a' }), await objects(Album).create({ origin: 'a' })];
    expect(albums[0]).toMatchObject({ id: expect.stringMatching(/^[\da-f-]{36}$/), state: 'draft', version: 1 });
    await connection.dataSource.query(
      `UPDATE album SET ${connection.dataSource.driver.escape('changedAt')} = '2001-06-01'`,
    );
    const writes = albums.map((object, index) => ({ object, values: { state: `state ${index}`, origin: 'b' } }));
    const queries = await connection.record(() => saveAll(objects(Album), writes, false));
    expect(queries.filter((sql) => sql.startsWith('UPDATE'))).toHaveLength(1);
    expect(await objects(Album).filter({ changedAt__year__gt: 2001 }).orderBy('state').toArray()).toMatchObject([
      { id: albums[0]!.id, state: 'state 0', origin: 'a', version: 2 },
      { id: albums[1]!.id, state: 'state 1', origin: 'a', version: 2 },
    ]);
  });

  it('stores a transformed key in join columns, and keeps a link to a soft-deleted row', async () => {
    for (const code of ['folk', 'jazz', 'soul']) await objects(Genre).create({ code });
    const album = objects(Album).filter({
      pk: await objects(Album).create({ main: 'folk', genres: ['folk', 'soul'] }),
    });
    await objects(Genre).filter({ pk: 'soul' }).delete();
    await album.update({ main: 'folk', genres: ['jazz'] });
    await connection.dataSource.getRepository(Genre).restore('soul');
    expect(await album.include('main', 'genres').get()).toMatchObject({
      ...{ version: 1, main: { code: 'folk' } },
      genres: [{ code: 'jazz' }, { code: 'soul' }],
    });
  });

  it('follows orphanedRowAction', async () => {
    const album = await objects(Album).create({});
    await objects(Track).create({ album });
    await objects(Review).create({ album });
    await objects(Album).filter({ pk: album }).update({ tracks: [], reviews: [] });
    expect([await objects(Track).count(), await objects(Review).filter({ album }).count()]).toEqual([0, 1]);
  });

  it('stores embedded initial values, and whatever a transformer gives', async () => {
    const values = { place: { street: 'a' }, rates: new Map([['day', 1]]), rooms: 5 };
    const studio = await objects(Studio).create(values);
    expect(studio).toMatchObject({ ...values, place: { city: 'Oslo' }, rooms: '5', grade: 'A' });
    await objects(Studio).update({ rates: new Map([['day', 2]]) });
    expect([...(await objects(Studio).get()).rates]).toEqual([['day', 2]]);
  });

  it('gives the place of a soft-deleted row in a one-to-one relation to another', async () => {
    const studio = await objects(Studio).create({});
    await objects(Lease).create({ studio });
    await objects(Lease).delete();
    const lease = await objects(Lease).create({});
    await objects(Studio).filter({ pk: studio }).update({ lease });
    expect((await objects(Lease).get({ studio })).id).toBe(lease.id);
  });

  describe('in nested rows', () => {
    const boards = () => serveRows(connection, Board, ['id', 'code', { posts: nested(serializerOf(['id', 'place'])) }]);

    it('gives a new child the column that its parent has after the write', async () => {
      const { id } = await objects(Board).create({ code: 'old' });
      await boards()
        .put(`/rows/${id}`)
        .send({ code: 'new', posts: [{}] })
        .expect(200);
      expect(await objects(Post).filter({ board__code: 'new' }).count()).toBe(1);
    });

    it('counts a row that goes by a cascade as deleted', async () => {
      const board = await objects(Board).create({ code: 'replies' });
      await objects(Post).create({ board, replyTo: await objects(Post).create({ board }) });
      await boards().patch(`/rows/${board.id}`).send({ posts: [] }).expect(200);
      await objects(Post).create({ board, replyTo: await objects(Post).create({ board }) });
      expect(await objects(Post).filter({ board }).delete()).toBe(2);
    });

    it('lets a listener see the rows before its own', async () => {
      const beforeInsert = async ({ entity, manager }: any) => {
        entity.place = await manager.countBy(Post, { board: { id: entity.board.id } });
      };
      await subscribed({ listenTo: () => Post, beforeInsert }, async () => {
        const { body } = await boards()
          .post('/rows')
          .send({ code: 'counted', posts: [{}, {}, {}] })
          .expect(201);
        expect(body.posts.map(({ place }: any) => place)).toEqual([0, 1, 2]);
      });
    });
  });

  it('shows a listener the old and the new links, and keeps one that it adds', async () => {
    const [first, second] = [await objects(Player).create({ tenant: 1 }), await objects(Player).create({ tenant: 1 })];
    const seen: unknown[] = [];
    const afterInsert = ({ entity, manager }: any) =>
      manager.createQueryBuilder().relation(Album, 'players').of(entity).add(first);
    const beforeUpdate = ({ entity, databaseEntity }: any) =>
      seen.push(databaseEntity.players.length, entity.players.length);
    await subscribed({ listenTo: () => Album, afterInsert, beforeUpdate }, async () => {
      const album = await objects(Album).create({ players: [second] });
      await objects(Album).filter({ pk: album }).update({ state: 'out', players: [] });
    });
    expect(seen).toEqual([2, 0]);
  });

  it('calls setters', async () => {
    await objects(Player).create({ tenant: 9, name: 'quiet' });
    expect(await objects(Player).filter({ name: 'QUIET' }).count()).toBe(1);
  });

  it('sets and clears a relation that shares a column, for an entity with a listener', async () => {
    const [own, other] = [await objects(Player).create({ tenant: 1 }), await objects(Player).create({ tenant: 2 })];
    await objects(Part).create({ tenant: 1 });
    await objects(Part).update({ player: own });
    expect(await objects(Part).include('player').get()).toMatchObject({ edits: 1, player: { id: own.id } });
    await expect(objects(Part).update({ player: other })).rejects.toMatchObject({ status: 400 });
    await objects(Part).update({ player: null });
    expect(await objects(Part).include('player').get()).toMatchObject({ tenant: 1, player: null });
  });

  it('keeps a tree right when a row is given children', async () => {
    const [root, leaf] = [await objects(Folder).create({}), await objects(Folder).create({})];
    await objects(Folder)
      .filter({ pk: root })
      .update({ children: [leaf] });
    const below = await connection.dataSource.getTreeRepository(Folder).findDescendants(root);
    expect(below.map(({ id }) => id).sort()).toEqual([root.id, leaf.id]);
  });

  it('tells a subscriber of each row and each link, once', async () => {
    const players = [await objects(Player).create({ tenant: 1 })];
    const events: string[] = [];
    const note = (name: string) => (event: any) => void events.push(`${name} ${event.metadata.tableName}`);
    await subscribed(
      { afterInsert: note('insert'), afterUpdate: note('update'), afterRemove: note('remove') },
      async () => {
        const album = objects(Album).filter({ pk: await objects(Album).create({ players }) });
        await album.update({ players: [] });
        await album.update({ players, state: 'out' });
        await album.delete();
      },
    );
    const link = 'album_players_player';
    expect(events.sort()).toEqual([
      'insert album',
      `insert ${link}`,
      `insert ${link}`,
      'remove album',
      `remove ${link}`,
      `remove ${link}`,
      'update album',
    ]);
  });
});
