// Requests to a service, by way of the proxy that the environment names. Node's own `fetch` pays no heed to one.
import { optionsError } from './errors.js';

export interface Request {
  method: string;
  headers: Record<string, string>;
  body: string;
  signal: AbortSignal;
}

/** Where nothing is excepted, a proxy is not meant for this machine's own servers. */
const DEFAULT_EXCEPTIONS = 'localhost,127.0.0.1,[::1]';

/** Follows no redirect, which would hand the request's key to wherever it leads. */
export async function send(url: URL, request: Request): Promise<Response> {
  const init = { ...request, redirect: 'manual' } as const;
  const uri = proxyFor(url, process.env);
  if (!uri) return fetch(url, init);
  const undici = await import('undici');
  // Proxies tend to allow a tunnel to port 443 only, so plain HTTP is forwarded.
  const dispatcher = new undici.ProxyAgent({ uri, proxyTunnel: false });
  try {
    return (await undici.fetch(url, { ...init, dispatcher })) as unknown as Response;
  } finally {
    // It waits for the body to be read.
    dispatcher.close().catch(() => undefined);
  }
}

/** What to tell the user of a request that got no response. `fetch` keeps the reason in a chain of causes. */
export function whyNoResponse(url: URL, error: unknown): { code?: string; message: string } {
  let cause = error as NodeJS.ErrnoException;
  while (cause.cause instanceof Error) cause = cause.cause;
  const proxy = proxyFor(url, process.env);
  const way = proxy ? `, through the proxy ${new URL(proxy).host}` : '';
  return { code: cause.code, message: `${cause.message || cause.code}${way}` };
}

function proxyFor({ protocol, hostname, port }: URL, env: NodeJS.ProcessEnv): string | undefined {
  const variable = (name: string): string | undefined => (env[name.toLowerCase()] || env[name])?.trim();
  const isSecure = protocol === 'https:';
  const name = isSecure ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const given = variable(name);
  const isExcepted = (entry: string): boolean => {
    const [, host, only] = /^(?:\*?\.)?(\[.*\]|[^:]*)(?::(\d+))?$/.exec(entry) ?? ['', `[${entry}]`];
    const isHost = host === '*' || `.${hostname}`.endsWith(`.${host}`);
    return isHost && (!only || only === (port || (isSecure ? '443' : '80')));
  };
  const exceptions = (variable('NO_PROXY') || DEFAULT_EXCEPTIONS).toLowerCase().match(/[^\s,]+/g) ?? [];
  if (!given || exceptions.some(isExcepted)) return undefined;
  const proxy = given.includes('://') ? given : `http://${given}`;
  if (/^https?:/i.test(proxy) && URL.canParse(proxy)) return proxy;
  // Not the value itself, which may hold a password.
  throw optionsError(`${name} is not an http or https address. Correct it, or add ${hostname} to NO_PROXY.`);
}
