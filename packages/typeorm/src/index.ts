export { typeorm, type TypeORMDatabase } from './typeorm';
