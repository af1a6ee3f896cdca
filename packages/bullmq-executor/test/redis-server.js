// Starts a real redis-server on a free loopback port, with nothing kept on disk. Plain JavaScript, for the benchmark too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import os from 'node:os';
import { findRedis } from '../../../scripts/system-tools.js';

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/**
 * @param {{ port?: number, tls?: boolean, args?: string[] }} options
 * @returns {Promise<{ port: number, url: string, stop(): Promise<void> }>}
 */
export async function startRedis({ port: wanted, tls = false, args = [] } = {}) {
  for (let attempt = 1; ; attempt++) {
    const port = wanted ?? (await freePort());
    const ports = tls ? ['--port', '0', '--tls-port', `${port}`] : ['--port', `${port}`];
    const child = spawn(await findRedis(), ['--bind', '127.0.0.1', '--save', '', ...ports, ...args], {
      cwd: os.tmpdir(),
    });
    const closed = once(child, 'close');
    let output = '';
    const ready = new Promise((resolve) => {
      child.stdout.on('data', (chunk) => /ready to accept connections/i.test((output += chunk)) && resolve(true));
    });
    const stop = async () => void (child.kill('SIGKILL'), await closed);
    if ((await Promise.race([ready, closed])) === true)
      return { port, url: `redis${tls ? 's' : ''}://127.0.0.1:${port}`, stop };
    // Another process may have taken the port in the meantime.
    if (attempt === 3) throw new Error(`redis-server did not start:\n${output}`);
  }
}
