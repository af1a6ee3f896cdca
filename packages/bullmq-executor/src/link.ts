// A connection to Redis that rides out a short outage, and turns a long one into an error that the user can act on.
import type { Logger } from '@faultline/api';
import { messageOf, optionsError } from '@faultline/plugin-kit';
import { Redis } from 'ioredis';
import type { Settings } from './settings.js';

const TICK_MS = 100;
/** How long a connection may take over its farewells. */
const PARTING_MS = 3000;

/** Faults that waiting does not mend, each with its cure. */
const LASTING_FAULTS: [RegExp, string][] = [
  [
    /WRONGPASS|NOAUTH|invalid password|without any password/i,
    'Check the user and password in the URL, or FAULTLINE_REDIS_PASSWORD.',
  ],
  [
    /certificate|CERT_|PEM|key values mismatch/,
    'Check bullmq.tls: caFile must hold the authority that signed for this host.',
  ],
  [/wrong version number|packet length too long/i, 'It does not speak TLS: use redis://.'],
  [/DB index is out of range/i, 'Check the database number in the URL.'],
];

export class Link {
  readonly redis: Redis;
  readonly #settings: Settings;
  readonly #logger: Logger;
  readonly #interrupt: AbortSignal;
  #lastError: unknown;
  #isBroken = false;

  constructor(settings: Settings, logger: Logger, interrupt: AbortSignal) {
    this.#settings = settings;
    this.#logger = logger;
    this.#interrupt = interrupt;
    this.redis = new Redis({
      ...settings.server,
      maxRetriesPerRequest: null,
      retryStrategy: () => 250,
      disconnectTimeout: 100,
    });
    this.redis.on('error', this.note);
    this.redis.on('ready', () => {
      if (!this.#cure()?.includes('database')) this.#lastError = undefined;
    });
  }

  /** The listener for the `error` events of everything on this connection. */
  readonly note = (error: unknown): void => {
    this.#lastError = error;
    this.#logger.debug('Redis: %s', this.#describe(error));
  };

  /** Waits for a command. Time is counted in ticks, so that a stall of this process is not blamed on Redis. */
  async within<T>(command: Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const outage = new Promise<never>((_, reject) => {
      let waited = 0;
      timer = setInterval(() => {
        const limit = Math.min(this.#settings.redisTimeoutMS, this.#interrupt.aborted ? PARTING_MS : Infinity);
        if ((waited += TICK_MS) < limit && !this.#cure()) return;
        this.#isBroken = true;
        reject(this.#lastError ?? new Error(`no answer within ${limit} ms`));
      }, TICK_MS);
    });
    try {
      const result = await Promise.race([command, outage]);
      if (this.#cure()) throw this.#lastError;
      return result;
    } catch (error) {
      // Never the client's own error, which carries the command that failed, and so perhaps the password.
      const fallback = 'Check that it is running, and the host, port and scheme (rediss:// for TLS) of bullmq.url.';
      const cure =
        this.#cure(error) ??
        (this.#isBroken ? fallback : 'It must be one Redis server, 6.2 or later, that accepts writes and scripts.');
      throw optionsError(`Cannot use Redis at ${this.#settings.label}: ${this.#describe(error)}. ${cure}`);
    } finally {
      clearInterval(timer);
    }
  }

  /** Runs the last commands, if Redis is still there to take them. What they leave behind expires or is swept. */
  async close(farewell: () => Promise<unknown>): Promise<void> {
    if (!this.#isBroken && this.redis.status === 'ready') await this.within(farewell()).catch(this.note);
    this.redis.disconnect();
  }

  #cure(error = this.#lastError): string | undefined {
    return error ? LASTING_FAULTS.find(([pattern]) => pattern.test(messageOf(error)))?.[1] : undefined;
  }

  #describe(error: unknown): string {
    const { password } = this.#settings.server;
    const text = messageOf(error) || String((error as NodeJS.ErrnoException).code);
    return (password ? text.replaceAll(password, '[hidden]') : text)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .replace(/[. ]+$/, '');
  }
}
