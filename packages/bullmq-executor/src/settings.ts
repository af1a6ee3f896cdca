// Joins the options and the environment. The URL holds a password, so no message quotes it.
import fs from 'node:fs';
import { isIP } from 'node:net';
import path from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type { FaultlineOptions } from '@faultline/api';
import { messageOf, optionsError } from '@faultline/plugin-kit';
import { DEFAULTS, type BullmqOptions } from './options.js';

export interface Server {
  host: string;
  port: number;
  db: number;
  username?: string;
  password?: string;
  tls?: ConnectionOptions;
}

export interface Settings extends Readonly<typeof DEFAULTS> {
  server: Server;
  /** The URL without its credentials. */
  label: string;
}

export function resolveSettings({ root, bullmq }: FaultlineOptions, env: NodeJS.ProcessEnv): Settings {
  const given = Object.entries(bullmq ?? {}).filter(([, value]) => value !== undefined);
  const { url: option, tls, ...rest } = Object.fromEntries(given) as BullmqOptions;
  const sources = { 'bullmq.url': option, FAULTLINE_REDIS_URL: env.FAULTLINE_REDIS_URL, REDIS_URL: env.REDIS_URL };
  const [source, text] = Object.entries(sources).find(([, value]) => value) ?? [];
  if (!text) {
    throw optionsError(
      'The bullmq executor needs a Redis. Set bullmq.url, FAULTLINE_REDIS_URL or REDIS_URL to redis://HOST:PORT.',
    );
  }
  const url = URL.parse(text.trim());
  // An unescaped `#`, `?` or `/` in a password would move a part of it into the host, which messages show.
  if (
    !url?.hostname ||
    !/^rediss?:$/.test(url.protocol) ||
    !/^(?:\/\d*)?$/.test(url.pathname) ||
    url.hash ||
    url.search.includes('@')
  ) {
    throw optionsError(
      `${source} is not of the form redis[s]://[[user]:password@]host[:port][/database]. ` +
        'Percent-encode special characters in the password, or put it in FAULTLINE_REDIS_PASSWORD.',
    );
  }
  const isSecure = url.protocol === 'rediss:';
  if (!isSecure && Object.keys(tls ?? {}).length > 0) {
    throw optionsError(`bullmq.tls is set, but ${source} starts with redis://. Use rediss:// for TLS.`);
  }
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const server = {
    host,
    port: Number(url.port || 6379),
    db: Number(url.pathname.slice(1)),
    username: decoded(url.username) || undefined,
    password: decoded(url.password) || env.FAULTLINE_REDIS_PASSWORD || undefined,
    tls: isSecure ? tlsOptions(root, host, tls) : undefined,
  };
  return { ...DEFAULTS, ...rest, server, label: `${url.protocol}//${url.hostname}:${server.port}` };
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A bare percent sign stands for itself.
    return text;
  }
}

function tlsOptions(root: string, host: string, tls: BullmqOptions['tls'] = {}): ConnectionOptions {
  const read = (option: 'caFile' | 'certFile' | 'keyFile'): Buffer | undefined => {
    try {
      return tls[option] ? fs.readFileSync(path.resolve(root, tls[option])) : undefined;
    } catch (error) {
      throw optionsError(`Cannot read bullmq.tls.${option} (${messageOf(error)}). It names a PEM file.`);
    }
  };
  // Hosted services route by the name in the handshake, which Node sends only when it is given.
  const servername = tls.servername ?? (isIP(host) ? undefined : host);
  return { ca: read('caFile'), cert: read('certFile'), key: read('keyFile'), servername };
}
