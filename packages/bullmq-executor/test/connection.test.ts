import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { inspect } from 'node:util';
import type { FaultlineOptions } from '@faultline/api';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import type { BullmqOptions } from '../src/index.js';
import { resolveSettings } from '../src/settings.js';
import { startRedis } from './redis-server.js';
import { startRun, startWorker } from './support.js';

const PASSWORD = 'hunter2/@#';

/** Both ends must fail with `message`, and neither may show the password. */
async function expectRefusal(options: BullmqOptions, message: RegExp): Promise<void> {
  for (const end of [startRun(options, 1), startWorker(options)]) {
    const error = await end.done.catch((error) => error);
    expect(error).toMatchObject({ exitCode: 2, message: expect.stringMatching(message) });
    expect(inspect([error, end.log], { depth: null })).not.toContain('hunter2');
  }
}

describe('settings', () => {
  const resolve = (bullmq: BullmqOptions, env = {}) =>
    resolveSettings({ root: '.', bullmq } as unknown as FaultlineOptions, env);

  it('takes the URL from the option, then FAULTLINE_REDIS_URL, then REDIS_URL', () => {
    const env = { FAULTLINE_REDIS_URL: 'redis://b', REDIS_URL: 'redis://c' };
    const all = [
      resolve({ url: 'redis://a' }, env),
      resolve({}, env),
      resolve({}, { ...env, FAULTLINE_REDIS_URL: '' }),
    ];
    expect(all.map(({ label }) => label)).toEqual(['redis://a:6379', 'redis://b:6379', 'redis://c:6379']);
  });

  it('reads every part of a URL', () => {
    expect(resolve({ url: 'redis://me:a%2Fb@[::1]:7/3' }).server).toEqual({
      host: '::1',
      port: 7,
      db: 3,
      username: 'me',
      password: 'a/b',
    });
    expect(resolve({ url: 'rediss://name' }, { FAULTLINE_REDIS_PASSWORD: 'p' }).server).toMatchObject({
      password: 'p',
      tls: { servername: 'name' },
    });
  });

  it.each([
    [{}, /needs a Redis/],
    [{ url: 'http://:hunter2@host' }, /^bullmq.url is not of the form/],
    [{ url: 'redis://hunter2:12#3@host' }, /Percent-encode/],
    [{ url: 'redis://host', tls: { caFile: 'ca.pem' } }, /Use rediss:/],
    [{ url: 'rediss://host', tls: { caFile: 'missing.pem' } }, /Cannot read bullmq.tls.caFile/],
  ])('refuses %j', (options, message) => {
    expect(() => resolve(options)).toThrow(message);
    expect(() => resolve(options)).not.toThrow('hunter2');
  });
});

describe('a Redis with TLS and a password', () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-tls-'));
  const [certFile, keyFile] = ['cert.pem', 'key.pem'].map((name) => path.join(folder, name)) as [string, string];
  const tls = { caFile: certFile, certFile, keyFile };
  let server: Awaited<ReturnType<typeof startRedis>>;
  const url = (password = PASSWORD) => `rediss://:${encodeURIComponent(password)}@127.0.0.1:${server.port}`;

  beforeAll(async () => {
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test';
    const rest = ['-addext', 'subjectAltName=IP:127.0.0.1', '-keyout', keyFile, '-out', certFile];
    execFileSync('openssl', [...request.split(' '), ...rest], { stdio: 'pipe' });
    const files = ['--tls-cert-file', certFile, '--tls-key-file', keyFile, '--tls-ca-cert-file', certFile];
    server = await startRedis({ tls: true, args: [...files, '--requirepass', PASSWORD] });
  });
  afterAll(async () => {
    await server.stop();
    fs.rmSync(folder, { recursive: true });
  });

  it('carries a run, and the password is in no log', async () => {
    const options = { url: `${url()}/2`, tls };
    const [run, worker] = [startRun(options, 2), startWorker(options)];
    await run.done;
    expect(run.ids()).toEqual([0, 1]);
    expect([...run.log, ...worker.log].join()).not.toContain('hunter2');
  });

  it('is refused with a wrong password, or none', async () => {
    await expectRefusal({ url: url('hunter2-wrong'), tls }, /WRONGPASS.*Check the user and password/);
    await expectRefusal({ url: server.url, tls }, /NOAUTH.*Check the user and password/);
  });

  it('is not trusted without its authority, or under another name', async () => {
    await expectRefusal({ url: url() }, /self.signed certificate.*\. Check bullmq.tls/);
    await expectRefusal({ url: url(), tls: { ...tls, servername: 'other' } }, /does not match.*Check bullmq.tls/);
  });

  it('is not used with a database that it lacks', async () => {
    await expectRefusal({ url: `${url()}/99`, tls }, /Check the database number/);
  });
});

it('names a Redis that is not there', async () => {
  const { port, stop } = await startRedis();
  await stop();
  const options = { url: `redis://:hunter2@127.0.0.1:${port}`, redisTimeoutMS: 300 };
  await expectRefusal(
    options,
    new RegExp(`^Cannot use Redis at redis://127.0.0.1:${port}: .*Check that it is running`),
  );
});

it('gives up, at both ends, on a Redis that goes away', async () => {
  const { url, stop } = await startRedis();
  onTestFinished(stop);
  const options = { url, redisTimeoutMS: 2000 };
  const [run, worker] = [startRun(options, 1), startWorker(options, () => new Promise(() => {}))];
  await worker.said('Took batch');
  await stop();
  for (const end of [run, worker]) await expect(end.done).rejects.toThrow(`Cannot use Redis at ${url}`);
});
