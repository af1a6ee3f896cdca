// A project with survivors that tests can kill, and the check that a patch of such tests keeps its word.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { expect } from 'vitest';
import { repository } from './support.js';

/** `exported` turns a list of names into the module's exports. */
export const shop = (exported) => `const CODE = /^[A-Z]{3}$/;
function fee(amount) {
  return amount < 50 ? 5 : 0;
}
class Cart {
  items = [];
  add(code, price) {
    if (!CODE.test(code)) throw new Error('Unknown code: ' + code);
    this.items.push(price);
  }
  clear() {
    this.items = [];
  }
  async total() {
    const sum = this.items.reduce((a, b) => a + b, 0);
    return sum + fee(sum);
  }
}
${exported('Cart')}
`;

export function statusesOf({ files }) {
  return new Map(Object.values(files).flatMap(({ mutants }) => mutants.map(({ id, status }) => [id, status])));
}

export const killsIn = (patch) => [...patch.matchAll(/^# +kills (\w+):/gm)].map(([, id]) => id);

export function shell({ root }, command, input) {
  // Without its install script, the `bun` package has its program only in the package for this system.
  const programs = globSync(['@oven/*/bin', '.bin'], {
    cwd: path.join(repository, 'node_modules'),
    onlyDirectories: true,
    absolute: true,
    expandDirectories: false,
  });
  const PATH = [...programs.sort().reverse(), process.env.PATH].join(path.delimiter);
  const env = Object.fromEntries(
    Object.entries({ ...process.env, PATH }).filter(([name]) => !name.startsWith('VITEST')),
  );
  return spawnSync(command, { cwd: root, shell: true, encoding: 'utf8', input, env });
}

/** Gives the patch, once it has been applied, the plain command has passed, and a new run has killed what it names. */
export async function expectTruePatch(user, command) {
  expect(await user.cli('run', '--reporters', 'json')).toMatchObject({ code: 0 });
  const before = statusesOf(user.report());
  const { code, stdout: patch, stderr } = await user.cli('suggest', '--logLevel', 'debug');
  expect(code, stderr).toBe(0);
  const kills = killsIn(patch);
  expect(kills.length, stderr).toBeGreaterThan(0);
  expect(shell(user, 'git apply', patch)).toMatchObject({ status: 0, stderr: '' });
  const plain = shell(user, command);
  expect(plain.status, plain.stdout + plain.stderr).toBe(0);
  expect(await user.cli('run', '--reporters', 'json')).toMatchObject({ code: 0 });
  const after = statusesOf(user.report());
  expect(kills.filter((id) => before.get(id) === 'Killed' || after.get(id) !== 'Killed')).toEqual([]);
  const left = [...after.values()].filter((status) => status === 'Survived' || status === 'NoCoverage');
  return { patch, left: left.length };
}
