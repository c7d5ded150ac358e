import { adapterSuite } from 'express-cbv/testing';

export function passesTheSuite(subject: () => any, options: object = {}) {
  const [seed, runs] = [Number(process.env.TEST_SEED ?? 1859), Number(process.env.TEST_RUNS ?? 400)];
  for (const [name, run] of adapterSuite(subject, { seed, runs, ...options })) it(name, run, 600_000);
}
