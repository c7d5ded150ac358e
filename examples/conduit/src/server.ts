import { createApp } from './app';
import { openDatabase } from './database';

const { PORT = '3000', DATABASE = 'conduit.sqlite' } = process.env;

createApp(openDatabase(DATABASE)).listen(Number(PORT), '127.0.0.1', () => {
  console.log(`Conduit is at http://127.0.0.1:${PORT}/api/articles`);
});
