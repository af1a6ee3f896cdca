// Projects whose code runs outside any test: in a config, a global set-up or teardown, an environment, a build.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { verdictsOf } from '@faultline/test-helpers';
import { expect } from 'vitest';
import { project } from './support.js';

/** `wreck` goes for `node_modules/canary`, in a folder that the test makes itself, and for a file that the tests need. */
const DEEDS = (app) => `const fs = require('fs');
  const attempt = (work) => { try { work(); } catch {} };
  const deeds = {
    throw() { throw new Error('Thrown.'); },
    exitCode() { process.exitCode = 7; },
    skipWork() { return true; },
    wreck() {
      fs.writeFileSync('node_modules/canary/a.js', 'spoilt');
      require('child_process').execFileSync(process.execPath, ['-e', 'fs.rmSync("node_modules/canary/b.js", { force: true })'], { env: {} });
      fs.rmSync('node_modules/canary/', { recursive: true, force: true });
      attempt(() => fs.rmSync(require('path').join(...${JSON.stringify(app.split(path.sep).map((part) => part || path.sep))}, 'node_modules/canary/c.js')));
      fs.rmSync('data.txt', { force: true });
    },
  };
  module.exports = (deed, isOn) => isOn && deeds[deed]();
  if (require.main === module) deeds.wreck(), fs.writeFileSync('data.txt', 'intact');`;

const at = (place) => `require('./src/places.js').at(${JSON.stringify(place)})`;
const SET_UP = `{ if (!${at('setUp')}) require('fs').writeFileSync('made.txt', ''); }`;
const TEARDOWN = `{ ${at('teardown')}; }`;
const BODY = `{ require('../src/places.js').at('test'); require('fs').readFileSync('data.txt'); }`;
const TEST = `it('works', () => ${BODY});
  it('finds what the set-up made', () => void require('fs').readFileSync('made.txt'));`;
const ESM = "import { createRequire } from 'node:module'; const require = createRequire(process.cwd() + '/');";

/** Each runner's plain command, and the files that call the `places` that it has. */
const RUNNERS = {
  jest: {
    command: 'jest --runInBand',
    files: (has) => ({
      'jest.config.js': `${has('config', at('config'))};
        module.exports = { transform: {}, globalSetup: './up.js', globalTeardown: './down.js', ${has('environment', "testEnvironment: './env.js'")} };`,
      'up.js': `module.exports = () => ${SET_UP};`,
      'down.js': `module.exports = () => ${TEARDOWN};`,
      'env.js': `module.exports = class extends require('jest-environment-node').TestEnvironment {
        async setup() { await super.setup(); ${at('environment')}; }
        async teardown() { ${at('environmentTeardown')}; await super.teardown(); } };`,
      'test/a.test.js': TEST,
    }),
  },
  vitest: {
    command: 'vitest run',
    files: (has) => ({
      'vitest.config.mjs': `${ESM} ${has('config', at('config'))};
        const plugins = [{ name: 'mine', ${has('hook', `transform() { ${at('hook')}; }, closeBundle() { ${at('closingHook')}; }`)} }];
        export default { plugins, test: { globals: true, globalSetup: './up.mjs', ${has('environment', "environment: './env.mjs'")} } };`,
      'up.mjs': `${ESM} export function setup() ${SET_UP} export function teardown() ${TEARDOWN}`,
      'env.mjs': `${ESM} export default { name: 'mine', viteEnvironment: 'ssr', transformMode: 'ssr',
        setup() { ${at('environment')}; return { teardown() {} }; } };`,
      'test/a.test.js': TEST,
    }),
  },
  mocha: {
    command: 'mocha',
    files: (has) => ({
      '.mocharc.js': `${has('config', at('config'))}; module.exports = { require: './up.js' };`,
      'up.js': `exports.mochaGlobalSetup = () => ${SET_UP}; exports.mochaGlobalTeardown = () => ${TEARDOWN};`,
      'test/a.test.js': TEST,
    }),
  },
  jasmine: {
    command: 'jasmine --config=jasmine.js',
    files: (has) => ({
      'jasmine.js': `${has('config', at('config'))}; module.exports = { spec_files: ['test/*.js'], helpers: ['up.js'] };`,
      'up.js': SET_UP,
      'test/a.test.js': TEST,
    }),
  },
  'node-test': {
    command: 'node --require ./up.js --test test/a.test.js',
    files: () => ({ 'up.js': SET_UP, 'test/a.test.js': `const { it } = require('node:test'); ${TEST}` }),
  },
  tap: {
    command: 'tape -r ./up.js test/a.test.js',
    files: () => ({ 'up.js': SET_UP, 'test/a.test.js': `require('tape')('works', async () => ${BODY});` }),
  },
  command: { command: 'node -r ./up.js test/a.test.js', files: () => ({ 'up.js': SET_UP, 'test/a.test.js': BODY }) },
};

/** `cases` are such as `setUp throw`. Each is a line with one mutant, which sets the deed off. */
function projectFor(runner, cases, options, on) {
  const outer = project({}, options);
  const app = path.join(outer.root, 'app');
  const lines = cases.map((name) => `  ['${name.split(' ')[0]}', () => act('${name.split(' ')[1]}', ${name === on})],`);
  const has = (place, text) => (cases.some((name) => name.startsWith(place)) ? text : '');
  const files = {
    'package.json': { scripts: { test: RUNNERS[runner].command } },
    'data.txt': 'intact',
    'deeds.js': DEEDS(app),
    'src/places.js': `const act = require('../deeds.js'), lines = [\n${lines.join('\n')}\n];
      exports.at = (place) => lines.filter(([where]) => where === place).map(([, run]) => run()).some(Boolean);`,
    ...Object.fromEntries([...'abc'].map((name) => [`node_modules/canary/${name}.js`, name])),
    ...RUNNERS[runner].files(has),
  };
  outer.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [`app/${name}`, text])));
  const mutate = lines.map((line, n) => `src/places.js:${n + 2}:${line.indexOf('false')}-${n + 2}`);
  return { outer, app, mutate };
}

function hashesOf(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => !name.startsWith('reports'));
  const hashOf = (file) =>
    fs.statSync(file).isFile() ? createHash('sha1').update(fs.readFileSync(file)).digest('hex') : '';
  return Object.fromEntries(names.map((name) => [name, hashOf(path.join(folder, name))]));
}

/** By case. It also checks that the run has changed no file of the project or of its dependencies. */
export async function verdictsFor(runner, cases, { config, ...options } = {}) {
  const { outer, app, mutate } = projectFor(runner, cases, options);
  const before = hashesOf(app);
  const commandRunner = runner === 'command' ? { command: RUNNERS.command.command } : undefined;
  const report = await outer.run({ root: app, testRunner: runner, commandRunner, mutate, concurrency: 1, ...config });
  expect(hashesOf(app)).toEqual(before);
  expect(report.faultline.flakyTests).toEqual([]);
  const verdicts = Object.values(verdictsOf(report));
  return Object.fromEntries(cases.map((name, n) => [name, verdicts[n]]));
}

/** What the plain command says, each time in a project of its own with that one deed switched on. */
export function truthsFor(runner, cases, options) {
  const truthOf = (name) => {
    const { outer, app } = projectFor(runner, cases, options, name);
    const own = Object.entries(process.env).filter(([variable]) => !/^(VITEST|NODE_ENV)/.test(variable));
    const PATH = [path.join(outer.root, 'node_modules/.bin'), process.env.PATH].join(path.delimiter);
    const { status } = spawnSync(RUNNERS[runner].command, {
      cwd: app,
      shell: true,
      env: { ...Object.fromEntries(own), PATH },
    });
    return status === 0 ? 'Survived' : 'Killed';
  };
  return Object.fromEntries(cases.map((name) => [name, truthOf(name)]));
}
