// Fails unless something listens at each server's URL.
import { once } from 'node:events';
import { connect } from 'node:net';

for (const name of ['TEST_POSTGRES_URL', 'TEST_MYSQL_URL', 'TEST_OTHER_MYSQL_URL', 'TEST_REDIS_URL']) {
  const { hostname, port } = new URL(process.env[name]);
  const socket = connect(Number(port), hostname);
  await once(socket, 'connect').catch((error) => {
    console.error(`The server of ${name} cannot be reached: ${error.message}`);
    process.exit(1);
  });
  socket.destroy();
}
