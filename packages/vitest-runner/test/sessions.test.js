// What core cannot show of a runner's answers. The runner changes its process, so it gets one of its own.
import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { createProject } from '@faultline/test-helpers';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { configOf } from './features.js';

const RUNNER = new URL('../dist/vitest-runner.js', import.meta.url).href;
const DRIVER = `
  import { VitestRunner } from '${RUNNER}';
  const root = process.cwd();
  const runner = new VitestRunner({ root, testFiles: [] });
  await runner.init();
  let session;
  const open = async (name) => {
    await session?.close();
    session = await runner.open(['test/' + name + '.test.js'], { fresh: false });
    const folders = { project: root, mirror: root, original: root + '-original' };
    const run = (terms) => session.run({ files: ['test/' + name + '.test.js'], bail: true, detail: 'tests', folders, ...terms });
    return { run, isReused: session.isReused ?? false, first: await run() };
  };
  const { run } = await open('letters');
  const seen = { shuffled: [], moves: {} };
  for (const shuffleSeed of [1, 1, 2]) seen.shuffled.push((await run({ shuffleSeed })).tests);
  seen.inputs = (await run({ trackInputs: true })).inputs;
  for (const name of ['patches', 'plain', 'dependency', 'letters', 'tagged']) {
    const { isReused, first } = await open(name);
    seen.moves[name] = [isReused, first.tests[0].name, first.failures];
  }
  await runner.dispose();
  process.stdout.write(JSON.stringify(seen), () => process.exit(0));`;

let project, seen;

beforeAll(async () => {
  project = createProject({
    'driver.js': DRIVER,
    'vitest.config.js': configOf({}),
    'tsconfig.json': {},
    'src/letters.js': "export const letters = [...'abcdefgh'];",
    'src/unused.js': '',
    'test/__snapshots__/letters.test.js.snap': 'exports[`a 1`] = `"a"`;\n',
    'test/letters.test.js': `
      import { letters } from '../src/letters.js';
      for (const letter of letters) it(letter, () => void (letter === 'a' && expect(letter).toMatchSnapshot()));`,
    'test/patches.test.js': "import zlib from 'node:zlib';\nit('patches', () => void (zlib.mark = 1));",
    'test/plain.test.js': "import zlib from 'node:zlib';\nit('is plain', () => expect(zlib.mark).toBeUndefined());",
    'test/dependency.test.js': "import 'picomatch';\nit('has a dependency', () => {});",
    'test/tagged.test.js': `// @vitest-${'environment'} node\nit('names its environment', () => {});`,
  });
  const { stdout } = await promisify(execFile)(process.execPath, ['driver.js'], {
    cwd: project.root,
    env: { PATH: process.env.PATH, FAULTLINE_SCRATCH: project.root },
  });
  seen = JSON.parse(stdout);
});

afterAll(() => project.remove());

it('shuffles tests by the seed, and keeps their ids', () => {
  const [first, again, other] = seen.shuffled.map((tests) => tests.map(({ name }) => name).join(''));
  expect(again).toBe(first);
  expect(new Set([first, other, 'abcdefgh']).size).toBe(3);
  for (const { id, name } of seen.shuffled[2]) expect(id).toBe(`test/letters.test.js#${'abcdefgh'.indexOf(name)}`);
});

it('reports the modules, snapshots and settings of a warm trial as its inputs', () => {
  const names = seen.inputs.map((file) => path.relative(project.root, file).replaceAll('\\', '/'));
  expect([...new Set(names)].sort()).toEqual([
    'src/letters.js',
    'test/__snapshots__/letters.test.js.snap',
    'test/letters.test.js',
    'tsconfig.json',
    'vitest.config.js',
  ]);
});

it('takes a process on to the next file, clean, unless that wants another environment', () => {
  expect(seen.moves).toEqual({
    patches: [true, 'patches', []],
    plain: [true, 'is plain', []],
    dependency: [true, 'has a dependency', []],
    letters: [true, 'a', []],
    tagged: [false, 'names its environment', []],
  });
});
