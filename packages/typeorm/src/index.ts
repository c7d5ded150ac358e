export { typeorm, type TypeOrmDatabase } from './typeorm';
