import { runInline } from '@faultline/test-helpers';
import { expect } from 'vitest';
import { killersOf } from '../../../e2e/support.js';
import { browserConfig, inChromium } from './browser-support.js';

inChromium('judges a file by the tests in a browser and those in Node together', async () => {
  const report = await runInline(
    {
      'package.json': { type: 'module', scripts: { test: 'vitest' } },
      ...browserConfig(`{ projects: [
        { test: { name: 'node', include: ['test/{node,both}.test.js'] } },
        { test: { name: 'web', include: ['test/{web,both}.test.js'], browser: BROWSER } },
      ] }`),
      'src/a.js': 'export function a(n) {\n  return [n * 2, n + 1, n % 2];\n}\n',
      'test/node.test.js': `import { expect, it } from 'vitest'; import { a } from '../src/a.js';
        it('doubles', () => expect(a(3)[0]).toBe(6));`,
      'test/web.test.js': `import { expect, it } from 'vitest'; import { a } from '../src/a.js';
        it('counts', () => { localStorage.next ??= a(3)[1]; expect(localStorage.next).toBe('4'); });`,
      'test/both.test.js': `import { it } from 'vitest'; import { a } from '../src/a.js';
        it('calls', () => void a(3));`,
    },
    { concurrency: 1 },
  );
  expect(killersOf(report)).toMatchObject({
    'n / 2': { status: 'Killed', killedBy: ['doubles'] },
    'n - 1': { status: 'Killed', killedBy: ['counts'] },
    'n * 2': { status: 'Survived', coveredBy: ['[node] calls', '[web (chromium)] calls', 'counts', 'doubles'] },
  });
});
