// The examples of the plugin guide, built outside the repository and linked as their author would link them.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { createProject, verdictsOf } from '@faultline/test-helpers';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { filesIn, project, repository } from './support.js';

/** With a `node_modules` of its own, a project borrows none of the repository's. */
const OWN_DEPENDENCIES = { 'node_modules/.keep': '' };
const installed = (name) => fs.realpathSync(path.join(repository, 'node_modules', name));

let prefix;

function npm(command, cwd) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name));
  const env = { ...Object.fromEntries(inherited), npm_config_prefix: prefix.root };
  execSync(`npm ${command} --offline --no-audit --no-fund`, { cwd, env, stdio: 'pipe' });
}

// They must go on working as the first release had them, too.
describe.each(['examples/plugins', 'e2e/fixtures/first-release/plugins'])('%s', (folder) => {
  let plugin;

  beforeAll(() => {
    prefix = createProject({ ...OWN_DEPENDENCIES, 'lib/.keep': '' });
    plugin = createProject({ ...filesIn(folder), ...OWN_DEPENDENCIES });
    const types = ['@types/node', 'undici-types', 'mutation-testing-metrics', 'mutation-testing-report-schema'];
    for (const name of ['@faultline/api', '@faultline/runtime', 'typed-inject', ...types])
      fs.cpSync(installed(name), path.join(plugin.root, 'node_modules', name), { recursive: true });
    execSync(`"${process.execPath}" "${path.join(installed('typescript'), 'bin/tsc')}"`, {
      cwd: plugin.root,
      stdio: 'inherit',
    });
    npm('link', plugin.root);
  });

  afterAll(() => [plugin, prefix].forEach((folder) => folder?.remove()));

  function linkedProject(config) {
    const user = project({
      ...OWN_DEPENDENCIES,
      'src/price.js': [
        'const invariant = Boolean;',
        'export const cents = (price) => price ? Math.round(price * 100) : null;',
        'invariant(1 < 2);',
      ].join('\n'),
      'checks/price.js': `
      import assert from 'node:assert';
      import { cents } from '../src/price.js';
      export const converts = () => assert.equal(cents(2), 200);
      export const hasNone = () => assert.equal(cents(0), null);`,
      'faultline.config.json': {
        testRunner: 'exports',
        reporters: ['json', 'survivors'],
        mutate: ['src/*.js'],
        ...config,
      },
    });
    npm('link faultline-plugin-examples', user.root);
    return user;
  }

  it('runs a linked plugin of each kind, with its own copies of the API, the runtime and typed-inject', async () => {
    const user = linkedProject({
      ignorers: ['invariants'],
      mutantSources: ['builtin', 'rounding'],
      checkers: ['no-constant-condition'],
    });
    user.write({ 'src/sign.js': 'export function sign(n) { if (n) return 1; }' });
    const { code, stderr } = await user.cli('run', '--survivors-file', 'left.txt');

    expect(code, stderr).toBe(0);
    expect(verdictsOf(user.report(), 'src/price.js')).toMatchObject({
      '2:22 () => undefined': 'Killed',
      '2:52 price / 100': 'Killed',
      '2:41 Math.trunc': 'Survived',
      '2:67 undefined': 'Survived',
      '3:11 1 <= 2': 'Ignored',
    });
    expect(verdictsOf(user.report(), 'src/sign.js')).toMatchObject({ '1:31 true': 'CompileError' });
    expect(user.report().faultline.trials.warm).toBeGreaterThan(0);
    expect(user.read('left.txt')).toMatch(/^src\/price\.js:2 Math\.trunc$/m);
    expect(stderr).toMatch(/Wrote \d survivors to .*left\.txt/);
  });

  it("carries a run's batches to a worker through a linked executor", async () => {
    const user = linkedProject({ executor: 'folder' });
    user.start(['worker']);
    const { code, stderr } = await user.cli('run');

    expect(code, stderr).toBe(0);
    expect(verdictsOf(user.report())).toMatchObject({ '2:52 price / 100': 'Killed', '2:67 undefined': 'Survived' });
  });
});
