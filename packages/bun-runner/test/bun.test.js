import fs from 'node:fs';
import path from 'node:path';
import { runInline } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { killersOf, project, repository } from '../../../e2e/support.js';

it("is found with no config, names each test, and goes ahead of the project's preload", async () => {
  const report = await runInline(
    {
      'package.json': { scripts: { test: 'bun test --timeout 9000 unit' } },
      'bunfig.toml': '[test]\npreload = "./set-up.ts"\ncoverage = true\ncoverageThreshold = 1.0\n',
      'set-up.ts': "import './src/a';",
      'src/a.ts':
        'export const size: number = 2 + 3;\nexport const double = (n) => n * 2;\nexport const next = (n) => n + 1;\n',
      'unit/a.test.ts': `import { describe, expect, test } from 'bun:test';
        import { double, next, size } from '../src/a';
        describe('a', () => { test('doubles <all>', () => expect(double(size)).toBe(10)); });
        test('counts', () => expect(next(3)).toBeTruthy());`,
      'other/b.test.ts': "throw new Error('The test script leaves this file out.');",
    },
    { concurrency: 1 },
  );
  expect(killersOf(report)).toMatchObject({
    '2 - 3': { status: 'Killed' },
    'n / 2': { status: 'Killed', coveredBy: ['a doubles <all>'], killedBy: ['a doubles <all>'] },
    'n - 1': { status: 'Survived', coveredBy: ['counts'] },
  });
});

it.skipIf(process.platform === 'win32')(
  "leaves the user's files as they are, whatever way Bun's code takes",
  async () => {
    const { root, write, read, run } = project({
      'src/a.js': 'export const one = 2 - 1;\n',
      'node_modules/dep/kept.txt': 'kept',
      'kept.txt': 'kept',
    });
    for (const name of ['bun', '@oven'])
      fs.symlinkSync(path.join(repository, 'node_modules', name), path.join(root, 'node_modules', name));
    write({
      'a.test.js': `import { expect, test } from 'bun:test';
      import { execFileSync } from 'node:child_process';
      import { readFileSync, writeFileSync } from 'node:fs';
      import { rm } from 'node:fs/promises';
      import { one } from './src/a.js';
      const real = ${JSON.stringify(path.join(root, 'kept.txt'))};
      const inChild = (program) => execFileSync(program, ['-e', 'require("fs").rmSync(process.env.FILE)'], { env: { FILE: real }, stdio: 'pipe' });
      test('is refused by the real path', async () => {
        const changes = [
          () => writeFileSync(real, ''),
          () => rm(real),
          () => Bun.write(real, ''),
          () => Bun.write(Bun.file(real), ''),
          () => Bun.file(real).write(''),
          () => Bun.file(real).writer(),
          () => Bun.file(real).delete(),
          () => Bun.file(real).unlink(),
          () => inChild(process.execPath),
          () => inChild(${JSON.stringify(process.execPath)}),
        ];
        for (const change of changes) await expect((async () => change())()).rejects.toThrow('EACCES: Faultline');
      });
      test('writes to a copy through a link', async () => {
        const file = 'node_modules/dep/kept.txt';
        expect(readFileSync(file, 'utf8')).toBe('kept');
        await Bun.write(file, 'new');
        expect([readFileSync(file, 'utf8'), one]).toEqual(['new', 1]);
      });`,
    });
    expect(killersOf(await run({ testRunner: 'bun', concurrency: 1 }))).toMatchObject({
      '2 + 1': { killedBy: ['writes to a copy through a link'] },
    });
    expect([read('kept.txt'), read('node_modules/dep/kept.txt')]).toEqual(['kept', 'kept']);
  },
);
