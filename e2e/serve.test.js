// `faultline serve`, through a JSON-RPC client that sends what Stryker's extension for VS Code does.
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { PassThrough } from 'node:stream';
import { ConfigureResult, DiscoverResult, MutationTestResult } from 'mutation-server-protocol';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node';
import { AGE, ENDLESS_TEST, shop, testOfAge, watchWorkers } from './fronts-support.js';
import { project } from './support.js';

const SCHEMAS = { configure: ConfigureResult, discover: DiscoverResult, mutationTest: MutationTestResult };
const patience = { timeout: 60_000, interval: 20 };

/** Each answer must pass the protocol's schema, and hold nothing beside it. */
function clientOn(input, output) {
  const connection = createMessageConnection(
    new StreamMessageReader(input.pipe(new PassThrough())),
    new StreamMessageWriter(output),
  );
  const notifications = [];
  connection.onNotification('reportMutationTestProgress', (params) => notifications.push(params));
  connection.listen();
  onTestFinished(() => connection.dispose());
  const checked = (schema, value) => (expect(schema.parse(value)).toEqual(value), value);
  return {
    ask: async (method, params = {}) => checked(SCHEMAS[method], await connection.sendRequest(method, params)),
    progress: () => notifications.splice(0).map((params) => checked(MutationTestResult, params)),
  };
}

function stdioServer(folder, args = [], options = {}) {
  const server = folder.start(['serve', 'stdio', ...args], { input: 'pipe', ...options });
  return { server, ...clientOn(server.stdout, server.stdin) };
}

/** Throws unless the text is whole messages and nothing else. */
function messagesIn(text) {
  const messages = [];
  for (let rest = Buffer.from(text); rest.length > 0;) {
    const [header, length] = /^Content-Length: (\d+)\r\n\r\n/.exec(rest.toString('latin1', 0, 40));
    messages.push(JSON.parse(rest.subarray(header.length, header.length + Number(length))));
    rest = rest.subarray(header.length + Number(length));
  }
  return messages;
}

/** As the extension tells mutants apart. */
const keysOf = (...results) =>
  results
    .flatMap(({ files }) => Object.entries(files))
    .flatMap(([file, { mutants }]) =>
      mutants.map(({ mutatorName, location, replacement }) =>
        JSON.stringify([file, mutatorName, location, replacement]),
      ),
    )
    .sort();
const verdictsOf = ({ files }) =>
  Object.fromEntries(
    Object.values(files).flatMap(({ mutants }) => mutants.map((one) => [one.replacement, one.status])),
  );
const boundaryOf = ({ files }, file = 'src/age.js') =>
  files[file].mutants.find(({ replacement }) => replacement === 'age > 18');

it("serves an editor's session: discovery, runs, saves, and its end by SIGTERM", async () => {
  const folder = shop();
  const { server, ask, progress } = stdioServer(folder);
  const absolute = (name) => path.join(folder.root, name);

  expect(await ask('configure')).toEqual({ version: '0.4.0' });
  const discovered = await ask('discover');
  expect(Object.keys(discovered.files)).toEqual(['src/age.js', 'src/grüße.js']);
  const boundary = boundaryOf(discovered);
  expect(boundary.location).toEqual({ start: { line: 1, column: 33 }, end: { line: 1, column: 42 } });

  const all = await ask('mutationTest', { files: [{ path: 'src/' }] });
  expect(keysOf(all)).toEqual(keysOf(discovered));
  expect(keysOf(...progress())).toEqual(keysOf(discovered));
  expect(verdictsOf(all)).toMatchObject({ 'age > 18': 'Survived', 'age < 18': 'Killed', '""': 'NoCoverage' });
  expect(boundaryOf(all).coveredBy).toEqual(['says true for 30 ½', 'says false for 3 ½']);
  expect(boundaryOf(all).statusReason).toMatch(/Needs a new input|nothing checks/);

  folder.write({ 'test/age.test.js': testOfAge([18, true], [3, false]) });
  const saved = await ask('discover', { files: [{ path: absolute('test/age.test.js') }] });
  expect(keysOf(saved)).toEqual([]);
  const one = await ask('mutationTest', { files: [{ path: absolute('src/age.js'), range: boundary.location }] });
  expect(Object.keys(verdictsOf(one)).sort()).toEqual(['age < 18', 'age > 18', 'false', 'true']);
  expect(boundaryOf(one)).toMatchObject({ status: 'Killed', killedBy: ['says true for 18 ½'] });

  for (const mutant of [boundary, { ...boundary, id: 'of the client' }]) {
    const mutants = { 'src/age.js': { mutants: [mutant] } };
    expect(verdictsOf(await ask('mutationTest', { mutants, files: [{ path: 'src/' }] }))).toEqual({
      'age > 18': 'Killed',
    });
  }
  for (const files of [[], [{ path: 'src/gone.js' }], [{ path: 'nowhere/' }]])
    expect(await ask('mutationTest', { files })).toEqual({ files: {} });

  for (const text of ['export const nothing = 1;\n', 'export const = ;\n']) {
    folder.write({ 'src/grüße.js': text });
    expect(await ask('discover', { files: [{ path: absolute('src/grüße.js') }] })).toEqual({
      files: { 'src/grüße.js': { mutants: [] } },
    });
  }

  fs.rmSync(absolute('src/grüße.js'));
  folder.write({ 'src/age.js': AGE.replace('18', '21') });
  await expect(ask('mutationTest')).rejects.toMatchObject({
    code: 3,
    message: expect.stringContaining('says true for 18'),
  });
  folder.write({ 'src/age.js': AGE });
  expect(new Set(Object.values(verdictsOf(await ask('mutationTest'))))).toEqual(new Set(['Killed']));

  const workersEnd = await watchWorkers(server.pid);
  server.kill();
  const { stdout, stderr } = await server.ended;
  await workersEnd();
  expect(messagesIn(stdout).length).toBeGreaterThan(10);
  expect(stderr).toContain('Reading the config');
  expect(fs.existsSync(absolute('reports/mutation/mutation.json'))).toBe(false);
});

it('discovers during a run, and ends with its workers when the client leaves', async () => {
  const { server, ask } = stdioServer(shop({ 'test/endless.test.js': ENDLESS_TEST }));
  const run = ask('mutationTest').catch((error) => error);
  const workersEnd = await watchWorkers(server.pid);

  expect(boundaryOf(await ask('discover'))).toBeDefined();
  server.stdin.end();

  expect((await server.ended).code).toBe(0);
  expect(await run).toBeInstanceOf(Error);
  await workersEnd();
});

it('answers each malformed request with an error, and goes on', async () => {
  const server = shop().start(['serve', 'stdio'], { input: 'pipe' });
  const framed = (text) => `Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`;
  const request = (method, params) => framed(JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }));
  const cases = [
    [framed('{"jsonrpc":'), -32700],
    [framed(''), -32700],
    [framed('7'), -32600],
    [framed('[null]'), -32600],
    [framed('{"id":1}'), -32600],
    ['{"jsonrpc":"2.0","id":1,"method":"configure"}\n', -32700],
    ['Content-Length: many\r\n\r\n{}', -32700],
    ['Content-Length: 99999999999\r\n\r\n{}', -32700],
    [request('constructor'), -32601],
    [request('discover', []), -32602],
    [request('discover', { files: 'src' }), -32602, '"files" must be a list'],
    [
      request('discover', { files: [{ path: 'src', range: { start: {} } }] }),
      -32602,
      '"files[0].range.end" is missing',
    ],
    [request('mutationTest', { mutants: { 'a.js': { mutants: [null] } } }), -32602],
    [request('configure', { configFilePath: 'missing.json' }), 2, 'missing.json'],
  ];
  for (const [text, code, message = ''] of cases) {
    server.output.stdout = '';
    server.stdin.write(text);
    const [answer] = await vi.waitFor(
      () => (expect(server.output.stdout).not.toBe(''), messagesIn(server.output.stdout)),
      patience,
    );
    expect(answer.error, text).toMatchObject({ code, message: expect.stringContaining(message) });
    server.stdin.write(request('configure', { configFilePath: null }));
    await vi.waitFor(() => expect(messagesIn(server.output.stdout)[1].result).toEqual({ version: '0.4.0' }), patience);
  }
  server.stdin.end();
  expect((await server.ended).stderr).not.toMatch(/^\s+at /m);
});

it('refuses files outside the project, whatever way they are named', async () => {
  const outside = project({ 'other.js': AGE, 'config.js': "throw new Error('It was loaded.');" });
  const folder = shop({ 'narrow.json': { testRunner: 'mocha', mutate: ['src/age.js'] } });
  fs.symlinkSync(outside.root, path.join(folder.root, 'linked'), 'junction');
  const { server, ask } = stdioServer(folder);
  const refusal = { code: 2, message: expect.stringContaining('is not in the project') };

  for (const way of [outside.root, path.relative(folder.root, outside.root), 'linked']) {
    const file = `${way}/other.js`;
    for (const method of ['discover', 'mutationTest'])
      for (const name of [file, `${way}/`, '../'])
        await expect(ask(method, { files: [{ path: name }] })).rejects.toMatchObject(refusal);
    await expect(ask('mutationTest', { mutants: { [file]: { mutants: [] } } })).rejects.toMatchObject(refusal);
    await expect(ask('configure', { configFilePath: `${way}/config.js` })).rejects.toMatchObject(refusal);
  }
  const savedTogether = await ask('discover', {
    files: [{ path: `${outside.root}/other.js` }, { path: 'src/age.js' }],
  });
  expect(Object.keys(savedTogether.files)).toEqual(['src/age.js']);
  await vi.waitFor(() => expect(server.output.stderr).toMatch(/other\.js is not in the project/), patience);

  await ask('configure', { configFilePath: 'narrow.json' });
  expect(Object.keys((await ask('discover')).files)).toEqual(['src/age.js']);
});

it("takes flags after dashes, paths from the editor's workspace, and asks no model for a discovery", async () => {
  const folder = project({
    'apps/web/package.json': { type: 'module' },
    'apps/web/src/age.js': AGE,
    'apps/web/model.js': `export const faultlinePlugins = [
      { kind: 'MutantSource', name: 'model', factory() { throw new Error('The model was asked.'); } }];`,
    'apps/api/src/age.js': AGE,
  });
  const flags = ['--', '--testRunner', 'mocha', '--plugins', './model.js', '--mutantSources', 'builtin,model'];
  const { ask } = stdioServer(folder, flags, { cwd: 'apps/web' });

  for (const name of ['apps/', 'apps/web/src/', 'apps/web/src/age.js', 'src/age.js']) {
    const found = await ask('discover', { files: [{ path: name }] });
    expect(Object.keys(found.files)).toEqual(['src/age.js']);
    expect(boundaryOf(found)).toBeDefined();
  }
});

it("serves clients on a loopback socket, and ends a client's workers when it leaves", async () => {
  const folder = shop({ 'test/endless.test.js': ENDLESS_TEST });
  const server = folder.start(['serve', 'socket', '--port', '0']);
  const [, port] = await vi.waitUntil(() => /port (\d+) of 127\.0\.0\.1\.\n/.exec(server.output.stderr), patience);
  const connect = () => net.connect(Number(port), '127.0.0.1');

  const first = connect();
  void clientOn(first, first)
    .ask('mutationTest')
    .catch(() => {});
  const workersEnd = await watchWorkers(server.pid);
  first.resetAndDestroy();
  await workersEnd();

  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'discover' });
  const browser = connect();
  browser.write(`POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
  expect(await browser.toArray()).toEqual([]);

  const second = connect();
  expect(boundaryOf(await clientOn(second, second).ask('discover'))).toBeDefined();
  expect(await folder.cli('serve', 'socket', '--port', port)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('It is in use'),
  });

  server.kill();
  await Promise.all([once(second, 'close'), server.ended]);
  expect(server.output.stdout).not.toContain('Content-Length');
});
