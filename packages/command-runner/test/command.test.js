import { createProject, runInline } from '@faultline/test-helpers';
import { expect, it, onTestFinished } from 'vitest';
import { onlySwitches, statusByName, switches } from '../../../e2e/switches.js';

const config = { ...onlySwitches, testRunner: 'command' };
const base = { 'package.json': {}, 'switches.cjs': switches(['checked', 'unchecked', 'unused']) };
const VERDICTS = { checked: 'Killed', unchecked: 'Survived', unused: 'NoCoverage' };
const check = (file) => `const on = require('./${file}'); on.unchecked(); process.exit(on.checked() ? 0 : 1);`;
const command = (text) => ({ ...config, commandRunner: { command: text } });

it('runs `npm test` by default, and is chosen for a script that starts no known framework', async () => {
  const files = { ...base, 'package.json': { scripts: { test: 'node check.js' } }, 'check.js': check('switches.cjs') };
  expect(statusByName(await runInline(files, onlySwitches))).toEqual(VERDICTS);
});

it('does not wait for what the command leaves running', async () => {
  const leave = `require('node:child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { stdio: 'inherit' }).unref();`;
  const files = { ...base, 'leave.js': leave, 'check.js': check('switches.cjs') };
  expect(statusByName(await runInline(files, command('node leave.js && node check.js')))).toEqual(VERDICTS);
});

it('writes mutants into a file that the command runs where no switch can be set', async () => {
  const hidden = `process.exit(require('node:child_process').spawnSync(process.execPath, ['check.js'], { env: { FAULTLINE_TRIAL: 'off' } }).status);`;
  const files = { ...base, 'hidden.js': hidden, 'check.js': check('switches.cjs') };
  const report = await runInline(files, command('node hidden.js'));
  expect(statusByName(report)).toEqual({ ...VERDICTS, unused: 'Survived' });
});

it('shows the output of a command that fails with no mutant', async () => {
  await expect(runInline(base, command('no-such-program'))).rejects.toMatchObject({
    exitCode: 3,
    message: expect.stringContaining('no-such-program'),
  });
});

it('tests built output after one `buildCommand` in the mirror', async () => {
  const project = createProject({
    ...base,
    'build.js': `const fs = require('node:fs');
      fs.mkdirSync('dist', { recursive: true });
      fs.copyFileSync('switches.cjs', 'dist/switches.cjs');
      fs.appendFileSync('dist/builds', '.');`,
    'check.js': `if (require('node:fs').readFileSync('dist/builds', 'utf8') !== '.') throw new Error();
      ${check('dist/switches.cjs')}`,
  });
  onTestFinished(project.remove);
  const report = await project.run({ ...command('node check.js'), buildCommand: 'node build.js' });
  expect(statusByName(report)).toEqual(VERDICTS);
  expect(() => project.read('dist/builds')).toThrow(/ENOENT/);
});

it('shows the output of a `buildCommand` that fails', async () => {
  const files = { ...base, 'build.js': "console.error('No compiler.'); process.exit(1);" };
  await expect(runInline(files, { ...command('node -v'), buildCommand: 'node build.js' })).rejects.toMatchObject({
    name: 'FaultlineError',
    message: expect.stringMatching(/buildCommand[^]*No compiler\./),
  });
});
