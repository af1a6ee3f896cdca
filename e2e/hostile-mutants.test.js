import fs from 'node:fs';
import path from 'node:path';
import { verdictsOf } from '@faultline/test-helpers';
import { describe, expect, it } from 'vitest';
import { project } from './support.js';

/**
 * Each line of `src/a.js` has one mutant, `false` to `true`, which sets the deed off. The deeds lie in a file that is
 * mutated too, so that its loops draw on the step budget, but whose own mutants are ignored. Between any two deeds
 * stand a mutant that must be killed and one that must survive.
 */
async function expectVerdicts(deeds, config = {}) {
  const entries = Object.entries(deeds);
  const lines = entries.flatMap(([name], n) => [
    `exports.deed${n} = () => deeds(${JSON.stringify(name)}, false);`,
    `exports.checked${n} = () => false;`,
    `exports.unchecked${n} = () => false;`,
  ]);
  const files = {
    'package.json': {},
    'data.txt': 'intact',
    'src/a.js': `${lines.join('\n')}\nconst deeds = require('./deeds');`,
    'src/deeds.js': `// Stryker disable all
      const fs = require('fs');
      const deeds = { ${entries.map(([name, [deed]]) => `${JSON.stringify(name)}: ${deed}`).join(',\n')} };
      module.exports = (name, isOn) => (isOn ? deeds[name]() : undefined);`,
    'test/a.js': `const assert = require('assert');
      const a = require('../src/a');
      before(() => assert.equal(require('fs').readFileSync('data.txt', 'utf8'), 'intact'));
      for (let n = 0; n < ${entries.length}; n++) {
        it('does deed ' + n, () => a['deed' + n]());
        it('checks ' + n, () => { assert.equal(a['checked' + n](), false); a['unchecked' + n](); });
      }`,
  };
  const app = project(files);
  const mutate = ['src/deeds.js', ...lines.map((line, n) => `src/a.js:${n + 1}:${line.indexOf('false')}-${n + 1}`)];
  const report = await app.run({ testRunner: 'mocha', mutate, timeoutMS: 1000, stepBudget: 100_000, ...config });

  const verdicts = Object.values(verdictsOf(report, 'src/a.js'));
  const byDeed = entries.map(([name], n) => [name, verdicts.slice(3 * n, 3 * n + 3)]);
  expect(Object.fromEntries(byDeed)).toEqual(
    Object.fromEntries(entries.map(([name, [, status]]) => [name, [status, 'Killed', 'Survived']])),
  );
  for (const [name, text] of Object.entries(files)) if (typeof text === 'string') expect(app.read(name)).toBe(text);
  return app;
}

describe('a hostile mutant gets its verdict and changes no other', () => {
  it('when it never ends', async () => {
    await expectVerdicts({
      'endless loop': ['() => { for (;;); }', 'Timeout'],
      'loop in try/catch': ['() => { for (;;) try { for (;;); } catch {} }', 'Timeout'],
      'loop of promises': ['function again() { return Promise.resolve().then(again); }', 'Timeout'],
      'endless recursion': ['function deeper() { return 1 + deeper(); }', 'Killed'],
      'backtracking regex': [`() => /^(a+)+$/.test('a'.repeat(60) + '!')`, 'Timeout'],
      'promise that never settles': ['() => new Promise(() => {})', 'Timeout'],
    });
  });

  it('when it ends its process', async () => {
    await expectVerdicts({
      'exit with 1': ['() => process.exit(1)', 'Killed'],
      'exit with 0, which plain Mocha takes for success': ['() => process.exit(0)', 'Survived'],
      crash: [`() => process.kill(process.pid, 'SIGKILL')`, 'Killed'],
      'throw after the test': [`() => void setTimeout(() => { throw new Error('late'); }, 20)`, 'Killed'],
    });
  });

  it('when it allocates or prints without end', async () => {
    await expectVerdicts(
      {
        heap: ['() => { for (const kept = []; ; ) kept.push(new Array(1e5).fill(1.5)); }', 'Timeout'],
        buffers: ['() => { for (const kept = []; ; ) kept.push(Buffer.alloc(1e6, 1)); }', 'Timeout'],
        'endless output': [`() => { for (;;) console.log('flood'.repeat(20)); }`, 'Timeout'],
        'much output': [`() => { for (let n = 0; n < 2000; n++) console.error('flood'.repeat(200)); }`, 'Survived'],
      },
      { maxWorkerMemory: 300 },
    );
  });

  it('when it leaves something running', async () => {
    const pids = path.join(project({}).root, 'pids');
    const child = `require('child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { stdio: 'ignore', detached: true })`;
    await expectVerdicts({
      server: [`() => void require('net').createServer().listen(0, '127.0.0.1')`, 'Timeout'],
      timer: ['() => void setInterval(() => {}, 10)', 'Timeout'],
      'child process': [
        `() => { const child = ${child}; child.unref(); fs.appendFileSync(${JSON.stringify(pids)}, child.pid + ' '); }`,
        'Survived',
      ],
    });

    const isRunning = (pid) => {
      try {
        return (
          process.kill(pid, 0) &&
          !/\) Z /.test(fs.existsSync('/proc') ? fs.readFileSync(`/proc/${pid}/stat`, 'utf8') : '')
        );
      } catch {
        return false;
      }
    };
    expect(fs.readFileSync(pids, 'utf8').trim().split(' ').map(Number).filter(isRunning)).toEqual([]);
  });

  it('when it deletes or overwrites files', async () => {
    await expectVerdicts({
      'overwrite data': [`() => fs.writeFileSync('data.txt', 'spoilt')`, 'Survived'],
      'overwrite the source': [`() => fs.writeFileSync('src/a.js', '')`, 'Survived'],
      'delete the tests': [`() => fs.rmSync('test', { recursive: true })`, 'Survived'],
      'delete from a child process': [
        `() => void require('child_process').execFileSync(process.execPath, ['-e', 'fs.rmSync("data.txt")'])`,
        'Survived',
      ],
      'delete the project': ['() => fs.rmSync(process.cwd(), { recursive: true })', 'Survived'],
    });
  });
});
