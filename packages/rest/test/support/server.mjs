import KeyvRedis, { createClient } from '@keyv/redis';
import express from 'express';
import { AddressRateThrottle, AllowAny, configure, redisCounters, viewRouter } from 'express-cbv';
import { APIView, ModelSerializer, ModelViewSet } from 'express-cbv/rest';
import { typeorm } from 'express-cbv/typeorm';
import { Redis } from 'ioredis';
import { Keyv } from 'keyv';
import { DataSource, EntitySchema } from 'typeorm';

const [url, prefix, clientName] = process.argv.slice(2);
const redisUrl = process.env.TEST_REDIS_URL;
const client = clientName === 'ioredis' ? new Redis(redisUrl, { lazyConnect: true }) : createClient({ url: redisUrl });
await client.connect();

const Counter = new EntitySchema({
  name: 'Counter',
  columns: { id: { type: 'int', primary: true, generated: true }, value: { type: 'int' } },
});
const dataSource = await new DataSource({ type: 'postgres', url, entities: [Counter], synchronize: true }).initialize();

class CounterSerializer extends ModelSerializer {
  fields = ['id', 'value'];
}

class Counters extends ModelViewSet {
  model = Counter;
  serializerClass = CounterSerializer;
  permissions = [AllowAny];
}

class Process extends APIView {
  get() {
    return { pid: process.pid };
  }
}

const app = express();
const cache = new Keyv(new KeyvRedis(redisUrl), { namespace: prefix });
configure(app, { database: typeorm(dataSource), counters: redisCounters(client, { prefix }), cache });
app.all('/throttled', Process.asView({ throttles: [new AddressRateThrottle('10/minute')] }));
app.all('/cached', Process.asView({ cacheTimeout: 60 }));
app.use(viewRouter().register('counters', Counters));
const server = app.listen(0, '127.0.0.1', () => process.send(server.address().port));
