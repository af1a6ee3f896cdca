import { runInline, runnerConformance } from '@faultline/test-helpers';
import { describe, expect } from 'vitest';
import { browserConfig, conformance, inChromium } from '../../packages/vitest-runner/test/browser-support.js';
import { killersOf } from '../support.js';
import { installed, nodeMajor } from './support.js';

describe.each(['4', ...(nodeMajor >= 22 ? ['5'] : [])])("Vitest %s's browser mode", (vitest) => {
  const options = {
    dependenciesFrom: installed({ vitest, vite: '7', '@vitest/browser-playwright': vitest, playwright: '1' }),
  };
  const run = async (tests, files) => {
    const all = {
      ...browserConfig(),
      'src/a.js': 'export const double = (n) =>\n  n * 2;\n',
      'a.test.js': `import { double } from './src/a.js'; ${tests}`,
      ...files,
    };
    const config = { testRunner: 'vitest', mutate: ['src/a.js:2-2'], concurrency: 1 };
    const report = await runInline(all, config, options);
    return { ...killersOf(report)['n / 2'], coldTrials: report.faultline.trials.cold };
  };

  runnerConformance(inChromium, { ...conformance, ...options });

  inChromium.each([
    [
      'shows after a click',
      `import { page } from 'vitest/browser';
       it('a', async () => {
         document.body.innerHTML = '<button>Go</button>';
         document.body.onclick = () => (document.title = double(2));
         await page.getByRole('button').click();
         expect(document.title).toBe('4');
       });`,
    ],
    [
      'rejects a promise that nobody handles',
      "it('a', async () => { if (double(1) !== 2) Promise.reject(new Error('lost')); await new Promise((go) => setTimeout(go, 20)); });",
    ],
    [
      'shows beside a mocked module and a fake clock',
      `import { size } from './size.js'; vi.mock('./size.js', () => ({ size: 2 })); vi.useFakeTimers();
       it('a', () => expect(double(size)).toBe(4));`,
      { 'size.js': 'export const size = 0;' },
    ],
    [
      'shows only in a web worker',
      `it('a', async () => {
         const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
         expect((await new Promise((go) => (worker.onmessage = go))).data).toBe(4);
       });`,
      { 'worker.js': "import { double } from './src/a.js'; postMessage(double(2));" },
    ],
  ])('kills a mutant that %s', async (_, tests, files) => {
    expect(await run(tests, files)).toMatchObject({ status: 'Killed' });
  });

  inChromium.each([
    [
      'one file mocks and others load as it is',
      `import { size } from './size.js'; vi.mock('./size.js', () => ({ size: 3 }));
       it('a', () => expect(double(size)).toBe(6));`,
      {
        'size.js': 'export const size = 0;',
        ...Object.fromEntries(
          ['0.test.js', 'z.test.js'].map((name) => [
            name,
            `import { size } from './size.js'; import { double } from './src/a.js';
             it('real', () => expect(double(size)).toBe(0));`,
          ]),
        ),
      },
    ],
    [
      'a plugin makes anew for each run',
      `import { commands } from 'vitest/browser'; import { turn } from 'virtual:turn';
       it('a', async () => expect(double(turn)).toBe(2 * (await commands.endTurn())));`,
      {
        'vitest.config.js': `import { playwright } from '@vitest/browser-playwright';
          const state = (globalThis.state ??= { turn: 1 });
          const endTurn = ({ project }) => (project.browser.vite.moduleGraph.invalidateAll(), state.turn++);
          export default {
            plugins: [{
              name: 'turn',
              resolveId: (id) => (id === 'virtual:turn' ? id : undefined),
              load: (id) => (id === 'virtual:turn' ? 'export const turn = ' + state.turn : undefined),
            }],
            test: {
              globals: true,
              browser: { enabled: true, provider: playwright(), instances: [{ browser: 'chromium' }], commands: { endTurn } },
            },
          };`,
      },
    ],
  ])('gives each frame the right text of a module that %s', async (_, tests, files) => {
    expect(await run(tests, files)).toMatchObject({ status: 'Killed', coldTrials: 0 });
  });
});
