/** @jest-config-loader-options {"transpileOnly": true, "project": "tsconfig.base.json"} */
import type { Config } from 'jest';

// Far from UTC and with daylight saving time, so that no test passes only because the two agree.
process.env.TZ = process.env.TEST_TZ ?? 'Pacific/Auckland';

const compilerOptions = {
  target: 'ES2022',
  module: 'commonjs',
  moduleResolution: 'bundler',
  isolatedModules: true,
  esModuleInterop: true,
  experimentalDecorators: true,
};

function project(displayName: string, folders: string, versions: Record<string, string> = {}): Config {
  return {
    displayName,
    testMatch: [`<rootDir>/${folders}/test/**/*.test.ts`],
    transform: { '\\.ts$': ['ts-jest', { tsconfig: compilerOptions }] },
    moduleNameMapper: {
      '^express-cbv$': '<rootDir>/packages/main/src',
      '^express-cbv/(rest|adapter)$': '<rootDir>/packages/main/src/$1',
      '^express-cbv/(\\w+)$': '<rootDir>/packages/$1/src',
      '^(?:\\.\\./){2,}(query|sql|fields|core|rows|introspection|generic|rest|devtools|openapi|main)$':
        '<rootDir>/packages/$1/src',
      ...versions,
    },
  };
}

const older = [
  project('Express 4', 'packages/{core,rows,introspection,generic,rest,devtools,testing}', { '^express$': 'express4' }),
  project('TypeORM 0.3', 'packages/typeorm', { '^typeorm$': 'typeorm03' }),
];

module.exports = {
  maxWorkers: '100%',
  testTimeout: 30_000,
  projects: [project('latest', '{packages,examples}/*'), ...(process.env.TEST_ALL ? older : [])],
} as Config;
