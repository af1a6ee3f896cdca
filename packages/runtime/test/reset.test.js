// What one trial does to the process, the next must not see.
import { expect, it } from 'vitest';
import { outputsOf } from './support.js';

/** Runs the body in two trials, and gives what it returned and what each trial said of the reset. */
async function twice(body) {
  const driver = `
    const { beginTrial, installRuntime } = require('@faultline/runtime');
    installRuntime();
    const folders = { project: process.cwd(), mirror: process.cwd(), original: process.cwd() + '-original' };
    (async () => {
      const seen = [];
      for (const round of [0, 1]) {
        const trial = beginTrial({ files: [], bail: true, detail: 'failures', folders });
        let value;
        const { failures, spent, leftover, needsCold } = await trial.finish((async () => { ${body} })().then((given) => (value = given)));
        seen.push({ value, failures, spent, leftover, needsCold });
      }
      process.stdout.write(JSON.stringify(seen), () => process.exit());
    })();`;
  return (await outputsOf({ 'driver.cjs': driver }, []))[0];
}

it.each([
  ['a global', 'return (globalThis.count = (globalThis.count ?? 0) + 1);', 1],
  ["a member of one of Node's modules", "const os = require('node:os'); return (os.count = (os.count ?? 0) + 1);", 1],
  ['a listener of the process', "return process.on('SIGUSR2', () => {}).listenerCount('SIGUSR2');", 1],
  [
    'a locked member, which still seems locked',
    `const had = 'last' in [];
     Object.defineProperty(Array.prototype, 'last', { value: round });
     return [had, Object.getOwnPropertyDescriptor(Array.prototype, 'last').configurable, Reflect.defineProperty(Array.prototype, 'last', { value: 5 })];`,
    [false, false, false],
  ],
  [
    'a server on a socket',
    `const address = process.platform === 'win32' ? '\\\\\\\\.\\\\pipe\\\\' + process.pid : 'a.sock';
     const server = require('node:net').createServer().listen(address).unref();
     await require('node:events').once(server, 'listening');
     return server.listening;`,
    true,
  ],
  [
    'a subscriber of a diagnostics channel',
    `const channels = require('node:diagnostics_channel');
     const had = channels.hasSubscribers('news');
     channels.subscribe('news', () => {});
     return had;`,
    false,
  ],
])('takes back %s', async (_, body, value) => {
  expect(await twice(body)).toMatchObject([0, 1].map(() => ({ value, failures: [] })));
});

it('does not vouch for a trial that deleted a member which a plain run would have locked', async () => {
  const [{ needsCold }] = await twice("Object.defineProperty(Math, 'tau', { value: 6 }); delete Math.tau;");
  expect(needsCold).toContain('Math.tau');
});

it('gives up a process in which a built-in has been frozen, and names it', async () => {
  const [{ spent, leftover }] = await twice('Object.freeze(Math);');
  expect([spent, leftover]).toEqual([true, expect.stringContaining('Math')]);
});
