// The usual config, but tests that import a package by name get its source, where the mutants are.
import path from 'node:path';
import { defineConfig } from 'vitest/config';
import base from '../vitest.config.js';

const root = path.resolve(import.meta.dirname, '..');

export default defineConfig({
  root,
  test: { ...base.test, globalSetup: [] },
  resolve: {
    alias: [
      { find: /^@faultline\/(?!runtime)([\w-]+)(\/report)?$/, replacement: `${root}/packages/$1/src$2/index.ts` },
    ],
  },
});
