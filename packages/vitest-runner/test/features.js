// Facts that hold under every supported Vitest. The version matrix runs them too.
import { createProject, runInline, verdictsOf } from '@faultline/test-helpers';
import { expect, onTestFinished } from 'vitest';

export const configOf = (test) => `export default { test: ${JSON.stringify({ globals: true, ...test })} };`;

/** The mutants that were not killed, with their verdicts. */
export const unkilled = (report) =>
  Object.fromEntries(Object.entries(verdictsOf(report)).filter(([, status]) => status !== 'Killed'));

const SNAPSHOTS = `// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html

exports[\`labels 1\`] = \`"label"\`;

exports[\`was removed long ago 1\`] = \`"obsolete"\`;
`;

export const MANY_FEATURES = {
  'vitest.config.js': configOf({
    setupFiles: ['test/set-up.js'],
    globalSetup: ['test/global-set-up.js'],
    includeSource: ['src/in-source.js'],
    env: { FLAVOUR: 'mint' },
  }),
  'src/set-up.js': 'export const isEven = (n) => !(n & 1);\n',
  'src/global.js': "export const token = 'secret';\nexport const unchecked = 'spare';\n",
  'src/store.js': "export const read = () => 'real';\n",
  'src/mocked.js': "import { read } from './store.js';\nexport const shout = () => read().toUpperCase();\n",
  'src/later.js': 'export const later = (act, ms) => setTimeout(act, ms * 2);\n',
  'src/label.js': "export const label = 'label';\nexport const inline = 'inline';\n",
  'src/stray.js': 'export const swallow = (promise) => void promise.catch(Boolean);\nexport const loud = false;\n',
  'src/retried.js': "export const first = 'first';\nexport const second = 'second';\n",
  'src/overlap.js': "export const slow = () => 'slow';\n",
  'src/ping.js': "import './pong.js';\nexport * from './pong.js';\nexport const ping = 'ping';\n",
  'src/pong.js': "import { ping } from './ping.js';\nexport const pong = () => ping.toUpperCase();\n",
  'src/in-source.js': `export const double = (n) => n * 2;
    // faultline disable all
    if (import.meta.vitest) import.meta.vitest.it('doubles', () => expect(double(3)).toBe(6));`,
  'test/set-up.js': `
    import { isEven } from '../src/set-up.js';
    expect.extend({ toBeEven: (n) => ({ pass: isEven(n), message: () => 'odd' }) });
    beforeEach(() => { globalThis.hookRuns = (globalThis.hookRuns ?? 0) + 1; });`,
  'test/global-set-up.js': `
    import { token } from '../src/global.js';
    export default ({ provide }) => provide('token', token);`,
  'test/mocks.test.js': `
    import { shout } from '../src/mocked.js';
    import { read } from '../src/store.js';
    vi.mock('../src/store.js', () => ({ read: vi.fn(() => 'fake') }));
    it('uses the factory', () => expect([shout(), read.mock.calls.length]).toEqual(['FAKE', 1]));
    it('has one actual module', async () => {
      const actual = await vi.importActual('../src/store.js');
      expect((await vi.importActual('../src/store.js')).read).toBe(actual.read);
    });
    it('mocks anew after a reset', async () => {
      vi.resetModules();
      vi.doMock('../src/store.js', { spy: true });
      expect((await import('../src/mocked.js')).shout()).toMatch(/^[A-Z]*$/);
    });`,
  'test/__snapshots__/rest.test.js.snap': SNAPSHOTS,
  'test/rest.test.js': `
    import { inject } from 'vitest';
    import { inline, label } from '../src/label.js';
    import { later } from '../src/later.js';
    import { slow } from '../src/overlap.js';
    import { pong } from '../src/ping.js';
    import { first, second } from '../src/retried.js';
    import { loud, swallow } from '../src/stray.js';
    it('starts as a plain run does', () => {
      expect([hookRuns, vi.isFakeTimers(), process.env.FLAVOUR, process.env.NODE_ENV]).toEqual([1, false, 'mint', 'test']);
      expect(inject('token')).toBe('secret');
      expect(2).toBeEven();
    });
    it('labels', () => {
      expect(label).toMatchSnapshot();
      expect(inline).toMatchInlineSnapshot(\`"inline"\`);
    });
    it('imports in a circle', () => expect(pong()).toBe('PING'));
    it('leaves rejections', () => {
      swallow(Promise.reject(new Error('handled')));
      if (loud) Promise.reject(new Error('stray'));
    });
    let tries = 0;
    it('is retried', { retry: 1 }, () => expect(tries++ === 0 ? first : second).not.toBe(''));
    it('skips itself', ({ skip }) => skip());
    describe.concurrent('side by side', () => {
      it('waits', async ({ expect }) => {
        const value = slow();
        await new Promise((resolve) => setTimeout(resolve, 2));
        expect(value).toBe('slow');
      });
      it('hurries', () => {});
    });
    it('leaves its timers fake', () => {
      vi.useFakeTimers();
      vi.stubEnv('FLAVOUR', 'lemon');
      const act = vi.fn();
      later(act, 1000);
      vi.advanceTimersByTime(1999);
      expect(act).not.toHaveBeenCalled();
    });`,
};

const DOM_TEST = `
  import { badge } from '../src/badge.js';
  it('starts on an empty page', () => {
    expect([document.body.innerHTML, localStorage.length]).toEqual(['', 0]);
    document.body.append(badge());
    localStorage.setItem('seen', 'yes');
    const text = document.querySelector('body > b').textContent;
    if (process.env.BADGE) expect(text).toBe(process.env.BADGE);
  });`;

/** `hasWorkspaceFile` before Vitest 3.2, which lists its projects there. */
export function vitestFeatures(it, { hasWorkspaceFile, ...options } = {}) {
  it('judges mocks, fake timers, snapshots, retries, rejections, set-ups and in-source tests as Vitest does', async () => {
    const project = createProject(MANY_FEATURES, options);
    onTestFinished(project.remove);
    const report = await project.run({ testRunner: 'vitest', mutate: ['src/*.js'], concurrency: 1 });
    const ignored = Object.entries(unkilled(report)).filter(([mutant]) => !mutant.startsWith('src/in-source.js:3'));
    expect(Object.fromEntries(ignored)).toEqual({
      'src/global.js:2:26 ""': 'Survived',
      'src/later.js:1:22 () => undefined': 'Survived',
      'src/retried.js:1:22 ""': 'Survived',
      'src/retried.js:2:23 ""': 'Survived',
      'src/store.js:1:27 ""': 'Survived',
    });
    // Only what the global set-up reaches needs a new Vitest.
    expect(report.faultline.trials.cold).toBeLessThan(5);
    expect(project.read('test/__snapshots__/rest.test.js.snap')).toBe(SNAPSHOTS);
  });

  it('runs a file in each project that includes it, with the environment and pool of that project', async () => {
    const projectOf = (name, test) => ({ test: { name, globals: true, include: ['test/page.test.js'], ...test } });
    const projects = [
      projectOf('jsdom', { environment: 'jsdom', pool: 'threads', isolate: false }),
      projectOf('happy', { environment: 'happy-dom', env: { BADGE: 'new' } }),
      // On Node 20, the `vm` pools of those versions crash on a custom runner. The docs name that limit.
      projectOf('vm', {
        pool: hasWorkspaceFile && process.versions.node.startsWith('20.') ? 'threads' : 'vmThreads',
        include: ['test/pool.test.js'],
      }),
    ];
    const files = {
      ...(hasWorkspaceFile
        ? { 'vitest.workspace.js': `export default ${JSON.stringify(projects)};` }
        : { 'vitest.config.js': configOf({ projects }) }),
      'src/badge.js':
        "export const badge = () => Object.assign(document.createElement('b'), { textContent: 'new', title: 'hint' });\n",
      'src/pool.js': 'export const isThread = (threads) => !threads.isMainThread;\n',
      'test/page.test.js': DOM_TEST,
      'test/pool.test.js': `
        import threads from 'node:worker_threads';
        import { isThread } from '../src/pool.js';
        it('runs in a thread', () => expect(isThread(threads)).toBe(true));`,
    };
    const report = await runInline(files, { testRunner: 'vitest', mutate: ['src/*.js'], concurrency: 1 }, options);
    expect(unkilled(report)).toEqual({ 'src/badge.js:1:100 ""': 'Survived' });
    expect(report.testFiles['test/page.test.js'].tests.map(({ name }) => name)).toEqual([
      '[happy] starts on an empty page',
      '[jsdom] starts on an empty page',
    ]);
    expect(report.faultline.trials.cold).toBe(0);
  });
}
