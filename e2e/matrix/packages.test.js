// The packages as users get them: from tarballs, from git, and from a registry.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { repository } from '../support.js';
import { installed } from './support.js';

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-packages-')));
const tarballs = {};
// Without those of the `npm run` that started us, which name this repository as the project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_(local_)?prefix|package_)/.test(name)),
);
const sh = async (command, cwd) =>
  (await promisify(execFile)('sh', ['-c', command], { cwd, env, maxBuffer: 2 ** 26 })).stdout;
const tool = (name, bin = name) => path.join(installed({ [name]: '*' }), 'node_modules/.bin', bin);

function demo(name, manifest = {}) {
  const folder = path.join(scratch, name);
  for (const part of ['src', 'test'])
    fs.cpSync(path.join(repository, 'examples/demo', part), path.join(folder, part), { recursive: true });
  fs.writeFileSync(
    path.join(folder, 'package.json'),
    JSON.stringify({ type: 'module', scripts: { test: 'mocha' }, ...manifest }),
  );
  return folder;
}

async function expectARun(folder) {
  expect(await sh('node_modules/.bin/faultline run', folder)).toMatch(/\d+ killed, \d+ survived/);
  expect(fs.readFileSync(path.join(folder, 'reports/mutation/mutation.html'), 'utf8')).toContain('FREE_SHIPPING_FROM');
}

beforeAll(async () => {
  const packed = JSON.parse(await sh(`npm pack --workspaces --json --pack-destination "${scratch}"`, repository));
  for (const { name, filename, files } of packed)
    tarballs[name] = { file: path.join(scratch, filename), names: files.map((one) => one.path) };
});
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

it.each(fs.readdirSync(path.join(repository, 'packages')))(
  '%s packs lean, and passes publint and Are The Types Wrong',
  async (folder) => {
    const { file, names } = tarballs[`@faultline/${folder}`];

    expect(names).toEqual(expect.arrayContaining(['LICENSE', 'README.md', 'dist/index.js', 'dist/index.d.ts']));
    expect(names.filter((name) => /^(src|test)\/|\.(map|tsbuildinfo)$/.test(name))).toEqual([]);
    await sh(`"${tool('publint')}" run --strict "${file}"`);
    await sh(`"${tool('@arethetypeswrong/cli', 'attw')}" --profile esm-only "${file}"`);
  },
);

it.each(['npm', 'pnpm'])('core and one runner do the job when %s installs their tarballs', async (manager) => {
  const specs = Object.fromEntries(Object.entries(tarballs).map(([name, { file }]) => [name, `file:${file}`]));
  const devDependencies = {
    mocha: '11',
    '@faultline/core': specs['@faultline/core'],
    '@faultline/mocha-runner': specs['@faultline/mocha-runner'],
  };
  const folder = demo(manager, { devDependencies, overrides: specs, pnpm: { overrides: specs } });
  await sh(
    manager === 'npm'
      ? 'npm install --no-audit --no-fund'
      : `"${repository}/node_modules/.bin/pnpm" install --no-frozen-lockfile`,
    folder,
  );

  await expectARun(folder);
});

it("core and one runner are smaller than StrykerJS's core, and bring nothing for Redis, Karma or a model", async () => {
  const specs = Object.fromEntries(Object.entries(tarballs).map(([name, { file }]) => [name, `file:${file}`]));
  const dependencies = {
    '@faultline/core': specs['@faultline/core'],
    '@faultline/jest-runner': specs['@faultline/jest-runner'],
  };
  const folder = demo('size', { dependencies, overrides: specs });
  await sh('npm install --legacy-peer-deps --no-audit --no-fund', folder);
  const names = Object.keys(JSON.parse(fs.readFileSync(path.join(folder, 'package-lock.json'))).packages).filter(
    Boolean,
  );
  const megabytes = parseInt(await sh('du -sm node_modules', folder));
  console.log(`${names.length} packages, ${megabytes} MB`);

  expect(names.length).toBeLessThan(194);
  expect(megabytes).toBeLessThan(65);
  expect(names.filter((name) => /redis|bullmq|karma|llm/.test(name))).toEqual([]);
});

it('gives a working command when installed from git', async () => {
  const folder = demo('git');
  await sh(`npm install --no-audit --no-fund mocha@11 "git+file://${repository}"`, folder);

  expect(await sh('node_modules/.bin/faultline init --yes', folder)).not.toMatch(/install/i);
  const { $schema } = JSON.parse(fs.readFileSync(path.join(folder, 'faultline.config.json')));
  expect(fs.existsSync(path.join(folder, $schema))).toBe(true);
  await expectARun(folder);
}, 1_200_000);

it('releases only the packages that have changed, to a registry from which they install', async () => {
  const registry = await startVerdaccio();
  const clone = path.join(scratch, 'clone');
  await sh(`git clone --bare "${repository}" origin.git && git clone origin.git clone`, scratch);
  await sh(
    'git checkout -B main && git push -u origin main && git config user.name Release && git config user.email release@example.com',
    clone,
  );
  await sh(`for p in packages/*; do cp -R "${repository}/$p/dist" $p; done`, clone);
  fs.appendFileSync(path.join(clone, '.git/info/exclude'), '\n.npmrc\nnode_modules\n');
  const npmrc = `@faultline:registry=${registry}\n${registry.replace('http:', '')}:_authToken=anyone\n`;
  fs.writeFileSync(path.join(clone, '.npmrc'), npmrc);
  await sh('npm ci --ignore-scripts --no-audit --no-fund', clone);
  const release = (bump) => sh(`npm run release -- ${bump} --registry ${registry} --ignore-scripts`, clone);
  const versionsOf = async (name) =>
    Object.keys((await (await fetch(`${registry}@faultline/${name}`)).json()).versions);

  await release('minor');
  await sh('echo "// A change." >> packages/mocha-runner/src/index.ts && git commit -am "Change a runner"', clone);
  await release('patch');

  expect([(await versionsOf('mocha-runner')).length, (await versionsOf('core')).length]).toEqual([2, 1]);
  const folder = demo('registry');
  fs.writeFileSync(path.join(folder, '.npmrc'), npmrc);
  await sh('npm install --no-audit --no-fund mocha@11 @faultline/core @faultline/mocha-runner', folder);
  await expectARun(folder);
}, 1_200_000);

/** On loopback, with no uplink: it holds our packages and nothing else. */
async function startVerdaccio() {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  probe.close();
  const config = {
    storage: path.join(scratch, 'storage'),
    packages: { '**': { access: '$all', publish: '$all' } },
    auth: { htpasswd: { file: path.join(scratch, 'users') } },
  };
  fs.writeFileSync(path.join(scratch, 'verdaccio.yaml'), JSON.stringify(config));
  const server = spawn(
    tool('verdaccio'),
    ['--config', path.join(scratch, 'verdaccio.yaml'), '--listen', `127.0.0.1:${port}`],
    { stdio: 'ignore' },
  );
  onTestFinished(() => server.kill('SIGKILL'));
  const url = `http://127.0.0.1:${port}/`;
  await vi.waitFor(() => fetch(`${url}-/ping`), { timeout: 120_000, interval: 500 });
  return url;
}
