import { descendantsOf, usageOf } from '@faultline/runtime/process-tree';
import { expect, it } from 'vitest';
import { filesIn, project } from './support.js';

it('watch prints a block for each save where its output is no terminal, and leaves no process behind', async () => {
  const demo = project(filesIn('examples/demo'));
  const child = demo.start(['watch', '--mutate', 'src/basket.js:12-14']);
  let blocks = 0;
  const nextBlock = async () => {
    const printed = () => child.output.stdout.split('Waiting for changes.\n');
    await expect.poll(() => printed().length, { timeout: 200_000 }).toBeGreaterThan(blocks + 1);
    return printed()[blocks++];
  };
  expect(await nextBlock()).toMatch(
    /1 survivor in all files:\n\nsrc\/basket\.js:13:22 .*\n.*amount > FREE_SHIPPING_FROM/,
  );

  const source = demo.read('src/basket.js');
  demo.write({ 'src/basket.js': `${source}if (` });
  expect(await nextBlock()).toMatch(/Changed: src\/basket\.js\nsrc\/basket\.js: It does not parse/);

  const test = "it('ships free from 50', () => assert.equal(shipping(50), 0));";
  demo.write({ 'src/basket.js': source, 'test/basket.test.js': demo.read('test/basket.test.js') + test });
  await expect.poll(() => child.output.stdout, { timeout: 200_000 }).toMatch(/Mutation score: 100.00%/);
  expect(child.output.stdout).toMatch(/The last save killed 1 mutant:\n.*:13:22 .* by "ships free from 50"/);

  const started = descendantsOf(child.pid);
  expect(started).not.toEqual([]);
  child.kill('SIGINT');
  const { code, stdout } = await child.ended;
  expect([code, stdout.includes('\x1b')]).toEqual([130, false]);
  await expect.poll(() => started.filter((pid) => usageOf(pid).residentBytes > 0), { timeout: 30_000 }).toEqual([]);
});
