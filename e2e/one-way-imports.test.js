import path from 'node:path';
import { createProject } from '@faultline/test-helpers';
import { Linter } from 'eslint';
import { expect, it, onTestFinished } from 'vitest';
import { oneWayImports } from '../scripts/one-way-imports.js';

it.each([
  ['lets imports run one way', 'top/a.ts', [], []],
  ['refuses a cycle through three parts', 'low.ts', [], ['This import closes a cycle: low → top → middle → low.']],
  ['refuses an upward import', 'low.ts', [['top', 'middle', 'low']], ['"top" lies above "low".']],
  ['wants each part in a layer', 'low.ts', [['top']], ['Give "low" a place among the layers.']],
])('the lint rule %s', (_, name, options, expected) => {
  const project = createProject({
    'packages/p/src/top/a.ts': "import '../middle/b.js';",
    'packages/p/src/middle/b.ts': "import type { A } from '../low.js';",
    'packages/p/src/low.ts': name === 'low.ts' ? "import('./top/other.js');" : '',
  });
  onTestFinished(project.remove);
  const file = `packages/p/src/${name}`;
  const config = {
    files: ['**/*.ts'],
    plugins: { own: { rules: { oneWayImports } } },
    rules: { 'own/oneWayImports': [2, ...options] },
  };
  const messages = new Linter({ cwd: project.root }).verify(project.read(file), config, path.join(project.root, file));
  expect(messages.map(({ message }) => message)).toEqual(expected);
});
