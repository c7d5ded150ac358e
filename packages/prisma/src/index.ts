// The public API of `express-cbv/prisma`.
export type { PrismaModel } from './description';
export { prisma, type PrismaDatabase } from './prisma';
