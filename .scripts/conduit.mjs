// Generates the Prisma client and the models of examples/conduit, unless they are up to date.
import { join } from 'node:path';
import { generate, isNewer, root } from './prisma-generate.mjs';

const folder = join(root, 'examples/conduit');
const schema = join(folder, 'schema.prisma');
if (!isNewer(join(folder, 'src/generated/models.ts'), schema)) await generate(schema);
