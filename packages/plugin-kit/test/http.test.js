import { once } from 'node:events';
import http from 'node:http';
import { send, whyNoResponse } from '@faultline/plugin-kit/http';
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest';

beforeEach(() => {
  for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) vi.stubEnv(name, '');
});
afterEach(() => vi.unstubAllEnvs());

/** A server that answers with its name, and refuses every tunnel. */
async function serve(name) {
  const seen = [];
  const note = ({ method, url, headers }) => seen.push([method, url, headers['proxy-authorization']]);
  const server = http.createServer((request, response) => (note(request), response.end(name)));
  server.on('connect', (request, socket) => (note(request), socket.end('HTTP/1.1 403 Forbidden\r\n\r\n')));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { host: `127.0.0.1:${server.address().port}`, seen };
}

const put = (url) => send(url, { method: 'PUT', headers: {}, body: '1', signal: new AbortController().signal });

it.each([
  [{ HTTP_PROXY: 'http://PROXY', NO_PROXY: 'other.test, 127.0.0.1:1' }, 'proxy'],
  [{ http_proxy: 'PROXY', no_proxy: '7.0.0.1' }, 'proxy'],
  [{ HTTP_PROXY: 'PROXY' }, 'service'],
  [{ HTTP_PROXY: 'PROXY', NO_PROXY: '::1,127.0.0.1' }, 'service'],
  [{ HTTP_PROXY: 'PROXY', NO_PROXY: '*' }, 'service'],
  [{ HTTPS_PROXY: 'PROXY', NO_PROXY: 'other.test' }, 'service'],
])('with %j, a plain request goes to the %s', async (env, expected) => {
  const [proxy, service] = [await serve('proxy'), await serve('service')];
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value.replace('PROXY', proxy.host));
  expect(await (await put(new URL(`http://${service.host}/a`))).text()).toBe(expected);
});

it('asks HTTPS_PROXY for a tunnel, and names it without its password when that fails', async () => {
  const [proxy, service] = [await serve('proxy'), await serve('service')];
  vi.stubEnv('HTTPS_PROXY', `http://me:made-up@${proxy.host}`);
  vi.stubEnv('NO_PROXY', 'other.test');
  const url = new URL(`https://${service.host}/a`);
  const { message } = whyNoResponse(url, await put(url).catch((error) => error));
  expect(proxy.seen).toEqual([['CONNECT', service.host, `Basic ${btoa('me:made-up')}`]]);
  expect(message).toMatch(/403.*, through the proxy 127\.0\.0\.1:\d+$/);
});

it('refuses a proxy of another kind', async () => {
  const { host } = await serve('service');
  vi.stubEnv('HTTP_PROXY', `socks5://me:made-up@${host}`);
  vi.stubEnv('NO_PROXY', 'other.test');
  await expect(put(new URL(`http://${host}`))).rejects.toThrow(/^HTTP_PROXY is not an http or https address/);
});
