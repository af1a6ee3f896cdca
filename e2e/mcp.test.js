// `faultline mcp` through the SDK's own client, and the same compact form from `faultline survivors`.
import fs from 'node:fs';
import path from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, it, onTestFinished, vi } from 'vitest';
import { committed } from '../packages/core/test/command-support.js';
import { AGE, ENDLESS_TEST, shop, testOfAge, watchWorkers } from './fronts-support.js';
import { bin, project } from './support.js';

/** `call` gives a tool's answer, and `refusal` the text of its error. */
async function agentIn({ root }) {
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [bin, 'mcp'],
    cwd: root,
    stderr: 'ignore',
  });
  const client = new Client({ name: 'test', version: '1' });
  const unreadable = [];
  client.onerror = (error) => void (error instanceof SyntaxError && unreadable.push(error));
  await client.connect(transport);
  onTestFinished(() => client.close());
  const textOf = async (isError, name, args = {}, options) => {
    const result = await client.callTool({ name, arguments: args }, undefined, { timeout: 200_000, ...options });
    expect(result.isError ?? false, result.content[0].text).toBe(isError);
    expect(unreadable).toEqual([]);
    return result.content[0].text;
  };
  const call = async (...args) => JSON.parse(await textOf(false, ...args));
  return { client, pid: transport.pid, call, refusal: (...args) => textOf(true, ...args) };
}

const changesOf = ({ survivors }) => survivors.map(({ replacement }) => replacement).sort();

it('takes an agent from a run to a test that kills, and to an accepted equivalent', async () => {
  const folder = shop({
    'src/most.js': 'export const most = (a, b) => (a > b ? a : b);\n',
    'test/most.test.js': `import assert from 'node:assert'; import { most } from '../src/most.js';
      it('picks', () => assert.deepEqual([most(1, 2), most(2, 1)], [2, 2]));`,
  });
  committed(folder.root);
  const { client, call, refusal } = await agentIn(folder);

  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name)).toEqual(['run', 'list_survivors', 'show', 'verify', 'accept']);
  expect(await refusal('list_survivors')).toContain('no run yet');

  const progress = [];
  const first = await call('run', {}, { onprogress: (one) => progress.push(one.progress) });
  expect(first).toMatchObject({
    version: 1,
    counts: { killed: 8, survived: 2, noCoverage: 2 },
    score: 66.66,
    pages: 1,
  });
  expect(progress.length).toBeGreaterThan(1);
  expect(progress).toEqual([...new Set(progress)].sort((a, b) => a - b));
  const [boundary, equivalent, block, text] = ['age > 18', 'a >= b', '{}', '""'].map((change) =>
    first.survivors.find(({ replacement }) => replacement === change),
  );
  expect(boundary).toMatchObject({ at: 'src/age.js:1:33', original: 'age >= 18', testFile: 'test/age.test.js' });
  expect(boundary.cause).toMatch(/Needs a new input|nothing checks/);
  expect(text).toMatchObject({ cause: 'No test runs this code.', with: block.id });
  expect(changesOf(await call('list_survivors', { files: ['src/grüße.js:2-2'] }))).toEqual(['""']);
  expect(await call('show', { id: boundary.id.slice(0, 6) })).toMatchObject({
    diff: [`- ${AGE.trim()}`, `+ ${AGE.trim().replace('>=', '>')}`],
    reachedBy: [{ file: 'test/age.test.js', test: 'says true for 30 ½' }, { test: 'says false for 3 ½' }],
  });

  folder.write({ 'test/age.test.js': testOfAge([18, false]) });
  expect(await refusal('verify')).toContain('says false for 18');
  folder.write({ 'test/age.test.js': testOfAge([18, true], [3, false]), 'src/age.js': `// Moved.\n${AGE}` });
  expect((await call('list_survivors', { files: ['src/age.js'] })).survivors[0].stale).toBe(true);
  expect(await refusal('accept', { ids: [boundary.id], reason: 'It looks alike.' })).toContain('is not equivalent');
  expect(await call('verify', { ids: [boundary.id, equivalent.id] })).toMatchObject({
    score: 75,
    detected: [boundary.id],
    survivors: [{ id: equivalent.id }],
  });
  expect(await call('show', { id: boundary.id })).toMatchObject({
    at: 'src/age.js:2:33',
    killedBy: [{ test: 'says true for 18 ½' }],
  });

  const reason = 'Equal numbers are alike.';
  expect(await call('accept', { ids: [equivalent.id], reason })).toMatchObject({
    accepted: [equivalent.id],
    score: 81.81,
  });
  expect(JSON.parse(folder.read('faultline.accepted.json')).mutants).toMatchObject([{ id: equivalent.id, reason }]);

  fs.rmSync(path.join(folder.root, 'src/grüße.js'));
  expect(await call('verify')).toMatchObject({ score: 100, gone: [block.id, text.id], survivors: [] });
  expect(await call('run', { files: ['src/most.js'] })).toMatchObject({
    counts: { killed: 4, ignored: 1 },
    survivors: [],
  });

  folder.write({
    'src/new.js': 'export const name = "new";\n',
    'src/age.js': AGE,
    'test/age.test.js': testOfAge([30, true], [3, false]),
  });
  expect((await call('run', { since: 'HEAD' })).counts).toEqual({ noCoverage: 1 });

  for (const [name, args, message] of [
    ['run', { files: ['src/agee.js'] }, 'There is no src/agee.js'],
    ['run', { files: ['test'] }, 'nothing to mutate in test'],
    ['run', { files: ['../'] }, 'is not in the project'],
    ['run', { file: 'src/age.js' }, 'file'],
    ['run', { since: '--all' }, '--all'],
    ['show', { id: 'nothing' }, 'no mutant with the id'],
    ['list_survivors', { page: 2 }, 'no page 2'],
    ['accept', { ids: [equivalent.id], reason: ' ' }, 'reason'],
  ])
    expect(await refusal(name, args)).toContain(message);
});

it('pages the last report as the command line does, in a few hundred bytes a survivor', async () => {
  const lines = Array.from({ length: 25 }, (_, index) => `export const text${index} = '${'long '.repeat(100)}';\n`);
  const folder = shop({
    'src/texts.js': lines.join(''),
    'faultline.config.js': "export default { testRunner: 'mocha' };",
  });
  expect((await folder.cli('run', '--reporters', 'json', '--concurrency', '1')).code).toBe(0);
  const { call } = await agentIn(folder);

  const pages = [await call('list_survivors'), await call('list_survivors', { page: 2 })];
  expect(pages.map(({ page, pages, survivors }) => [page, pages, survivors.length])).toEqual([
    [1, 2, 20],
    [2, 2, 8],
  ]);
  const all = pages.flatMap(({ survivors }) => survivors);
  expect(Math.max(...all.map((one) => Buffer.byteLength(JSON.stringify(one))))).toBeLessThan(400);

  const [whole, second, plain] = await Promise.all(
    [['--json'], ['--json', '--page', '2'], ['src/age.js']].map((args) => folder.cli('survivors', ...args)),
  );
  expect(JSON.parse(whole.stdout).survivors).toEqual(all);
  expect(JSON.parse(second.stdout)).toEqual(pages[1]);
  expect(plain.stdout).toMatch(
    /^\w+ {2}src\/age\.js:1:33 {2}age >= 18 → age > 18\n {2}.+\n5 mutants: 4 killed, 1 survived\.\n$/,
  );
});

it('goes on after a cancelled run, and ends with its workers when the client leaves', async () => {
  const folder = shop({ 'test/endless.test.js': ENDLESS_TEST });
  const { client, pid, call } = await agentIn(folder);
  const cancel = new AbortController();
  const run = call('run', {}, { signal: cancel.signal }).catch((error) => error);
  await watchWorkers(pid);
  cancel.abort('Cancelled');
  expect((await run).message).toContain('Cancelled');

  fs.rmSync(path.join(folder.root, 'test/endless.test.js'));
  expect(changesOf(await call('run', { files: ['src/age.js'] }))).toEqual(['age > 18']);
  const workersEnd = await watchWorkers(pid);
  await client.close();
  await workersEnd();
});

it('answers a malformed line with an error, goes on, and ends with its input even during a run', async () => {
  const server = shop({ 'test/endless.test.js': ENDLESS_TEST }).start(['mcp'], { input: 'pipe' });
  server.stdin.write(`{"jsonrpc"\n[1]\n${JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'ping' })}\n`);
  await vi.waitUntil(() => server.output.stdout.split('\n').length > 3, { timeout: 60_000 });
  const call = { jsonrpc: '2.0', id: 2, method: 'tools/call', params: { name: 'run', arguments: {} } };
  server.stdin.write(`${JSON.stringify(call)}\n`);
  const workersEnd = await watchWorkers(server.pid);
  server.stdin.end();

  const { code, stdout } = await server.ended;
  await workersEnd();
  expect(stdout.trim().split('\n').map(JSON.parse)).toMatchObject([
    { error: { code: -32700 } },
    { error: { code: -32600 } },
    { id: 1, result: {} },
  ]);
  expect(code).toBe(0);
});

it('says how to install its package', async () => {
  const hide = `const Module = require('node:module'), resolve = Module._resolveFilename;
    Module._resolveFilename = (name, ...rest) => resolve(name === '@faultline/mcp' ? './missing' : name, ...rest);`;
  const folder = project({ 'hide.cjs': hide });
  const { ended } = folder.start(['mcp'], { env: { NODE_OPTIONS: '--require ./hide.cjs' } });
  expect(await ended).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/Install it with: npm .*@faultline\/mcp\n$/),
  });
});
