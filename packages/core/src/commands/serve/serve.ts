// `faultline serve`: the Mutation Server Protocol for editors, over standard input and output or a socket.
import { once } from 'node:events';
import net from 'node:net';
import type { FaultlineConfig } from '@faultline/api';
import { messageOf, optionsError } from '@faultline/plugin-kit';
import { didYouMean } from '../../support/suggest.js';
import { oneLine } from '../../support/text.js';
import { takeStandardOutput } from '../protocol-output.js';
import { serveClient } from './connection.js';

const LOOPBACK = '127.0.0.1';
const CHANNELS = ['stdio', 'socket'];

interface ServeOptions {
  channel: string;
  port?: number;
  address?: string;
  signal: AbortSignal;
}

export async function serve(config: FaultlineConfig, { channel, port, address, signal }: ServeOptions): Promise<void> {
  if (!CHANNELS.includes(channel))
    throw optionsError(`The channel is stdio or socket, not "${oneLine(channel)}".${didYouMean(channel, CHANNELS)}`);
  if (channel === 'socket') {
    if (port === undefined) throw optionsError('A socket needs a port: faultline serve socket --port N');
    return serveSocket(config, port, address || LOOPBACK, signal);
  }
  if (port !== undefined || address !== undefined)
    throw optionsError('--port and --address are for "faultline serve socket".');
  return serveClient(config, process.stdin, takeStandardOutput(), signal);
}

async function serveSocket(config: FaultlineConfig, port: number, host: string, signal: AbortSignal): Promise<void> {
  const clients = new Set<Promise<unknown>>();
  const server = net.createServer({ allowHalfOpen: true, noDelay: true, keepAlive: true }, (socket) => {
    const serving = serveClient(config, socket, socket, signal).finally(() => {
      clients.delete(serving);
      socket.destroy();
    });
    clients.add(serving);
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const reason = isTaken ? 'It is in use. Choose another, or 0 for any that is free.' : messageOf(error);
    throw optionsError(`Cannot listen on port ${port} of ${oneLine(host)}. ${reason}`);
  }
  const bound = server.address() as net.AddressInfo;
  const warning = /^(127\.|::1$)/.test(bound.address)
    ? ''
    : ' Whoever can reach it can read the code and run its tests.';
  process.stderr.write(`Listening on port ${bound.port} of ${bound.address}.${warning}\n`);
  if (!signal.aborted) await once(signal, 'abort');
  server.close();
  await Promise.all(clients);
}
