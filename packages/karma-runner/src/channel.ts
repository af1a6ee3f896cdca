// The runner's end of the line to its page: a middleware in Karma's own server.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { testProcessDied } from '@faultline/plugin-kit';
import { CLEARING_HEADERS } from '@faultline/runtime/site-storage';
import type { Account, Order } from './browser/protocol.js';
import { OWN_FOLDER } from './scripts.js';

export type Middleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => void;

export class Channel {
  /** That of the launched browser. No other page gets orders. */
  browserId: string | undefined;
  /** The page's request for its next order. */
  #idle: ServerResponse | undefined;
  #awaited: { resolve(account: Account | null): void; reject(error: Error): void } | undefined;
  #failure: Error | undefined;

  constructor(private readonly scripts: Map<string, string>) {}

  middleware(urlRoot: string): Middleware {
    return (request, response, next) => {
      const [path = '', query] = request.url!.split('?');
      const name = path.startsWith(urlRoot) ? path.slice(urlRoot.length) : '';
      if (this.scripts.has(name)) {
        response.writeHead(200, { 'Content-Type': 'text/javascript; charset=utf-8', 'Cache-Control': 'max-age=86400' });
        response.end(this.scripts.get(name));
      } else if (name === `${OWN_FOLDER}clear`) {
        response.writeHead(204, CLEARING_HEADERS).end();
      } else if (name === `${OWN_FOLDER}next` && new URLSearchParams(query).get('id') === this.browserId) {
        json(request).then(
          (account) => {
            this.#idle = response;
            this.#awaited?.resolve(account as Account | null);
          },
          (error: Error) => this.fail(error),
        );
      } else next();
    };
  }

  /** Resolves when the page is there. */
  async connected(): Promise<void> {
    if (!this.#idle) await this.#nextMessage();
  }

  async send(order: Order): Promise<Account> {
    const answer = this.#nextMessage();
    this.#idle?.setHeader('Content-Type', 'application/json').end(JSON.stringify(order));
    this.#idle = undefined;
    const account = await answer;
    if (!account) throw testProcessDied(null, 'The page that holds the tests was reloaded.');
    return account;
  }

  fail(error: Error): void {
    this.#awaited?.reject((this.#failure ??= error));
    this.#failure ??= error;
  }

  #nextMessage(): Promise<Account | null> {
    return new Promise((resolve, reject) => {
      if (this.#failure) reject(this.#failure);
      this.#awaited = { resolve, reject };
    });
  }
}
