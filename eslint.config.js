import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { oneWayImports } from './scripts/one-way-imports.js';

/** From the top. Each may import only those after it. */
const CORE_LAYERS = [
  ...['index', 'cli', 'commands', 'live', 'run', 'stages', 'remote', 'selection', 'report'],
  ...['engine', 'workers', 'mirror', 'setup', 'project', 'options', 'plugins', 'support'],
];

/** Lets the source of `folders` import, among our packages, only those in `allowed`, and none by path. */
function mayImport(folders, allowed) {
  const patterns = [
    {
      regex: `^@faultline/(?!(${allowed.join('|')})(/|$))`,
      message: `This package may import only: ${allowed.join(', ') || 'no other package of ours'}.`,
    },
    { regex: '^\\.\\./.*/(src|dist)/', message: 'Import another package by its name.' },
  ];
  return {
    files: folders.map((folder) => `packages/${folder}/src/**`),
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  globalIgnores(['**/dist/', '**/fixtures/', '**/reports/', 'bench/apps/']),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_$', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['packages/*/src/**/*.{ts,cts,mts}'],
    plugins: { faultline: { rules: { 'one-way-imports': oneWayImports } } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'faultline/one-way-imports': 'error',
    },
  },
  { files: ['packages/core/src/**'], rules: { 'faultline/one-way-imports': ['error', CORE_LAYERS] } },
  { files: ['**/*.{cts,cjs}'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['examples/demo/test/**'], languageOptions: { globals: globals.mocha } },
  mayImport(['api'], []),
  mayImport(['runtime', 'plugin-kit'], ['api']),
  mayImport(['*-runner'], ['api', 'plugin-kit', 'runtime']),
  mayImport(
    ['instrumenter', 'mcp', '*-reporter', '*-checker', '*-mutator', '*-executor', '*-proposer'],
    ['api', 'plugin-kit'],
  ),
  mayImport(['core'], ['api', 'plugin-kit', 'runtime', 'instrumenter']),
  mayImport(['test-helpers'], ['api', 'core']),
);
