// Gets the replies to a list of prompts: from the cache, or from the endpoint within the rate limit and the budget.
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '@faultline/api';
import { messageOf, optionsError } from '../errors.js';
import type { LiveSettings } from './settings.js';
import { TokenBudget } from './budget.js';
import { ReplyCache } from './cache.js';
import { keyRefused } from './failure.js';
import { post, type Response } from './http.js';
import { backOffMS, Pace } from './pace.js';

export interface Question {
  text: string;
  /** Names the request in messages. */
  place: string;
}

export const NOTHING_SPENT = Object.freeze({
  totalPromptTokens: 0,
  totalCompletionTokens: 0,
  /** Charged to the budget for requests whose cost the endpoint did not report. */
  unreportedTokens: 0,
  nrRequests: 0,
  nrCached: 0,
  nrRetries: 0,
  nrFailures: 0,
  nrCutOff: 0,
  nrOverBudget: 0,
});

export type Spending = Record<keyof typeof NOTHING_SPENT, number>;

/** For the estimate only. The budget counts a token for each byte, which no tokeniser in use exceeds. */
const CHARACTERS_PER_TOKEN = 3.5;
/** Room for the markers that a server puts round the messages. */
const FRAMING_TOKENS = 64;
/** Asking again would get the same response. */
const FINAL: Response['kind'][] = ['rejected', 'forbidden', 'malformed'];
/** When so many prompts are forbidden and none is answered, it is not for what they hold. */
const MOST_FORBIDDEN = 20;

export class Chat {
  readonly spending: Spending = { ...NOTHING_SPENT };
  readonly #settings: LiveSettings;
  readonly #systemPrompt: string;
  readonly #logger: Logger;
  readonly #wanted: string;
  readonly #budget: TokenBudget;
  readonly #pace: Pace;
  readonly #cache: ReplyCache | undefined;
  /** Fields that this model has turned down. */
  readonly #unsupported = new Set<string>();
  #hasReplied = false;
  #forbidden = 0;
  #lastProblem = '';

  /** `wanted` says in a warning what a request was for, such as "mutants". */
  constructor(settings: LiveSettings, systemPrompt: string, logger: Logger, wanted: string) {
    this.#wanted = wanted;
    this.#settings = settings;
    this.#systemPrompt = systemPrompt;
    this.#logger = logger;
    this.#budget = new TokenBudget(settings.tokenBudget);
    this.#pace = new Pace(settings.requestsPerMinute);
    this.#cache = settings.cache ? new ReplyCache(settings.cacheDir, settings.model) : undefined;
  }

  /** One reply for each question; none where the request failed or the budget did not reach. */
  async askAll(questions: readonly Question[], signal: AbortSignal): Promise<(string | undefined)[]> {
    const replies = questions.map((question) => this.#cache?.read(this.#cacheKey(question)));
    const open = [...questions.keys()].filter((index) => replies[index] === undefined);
    this.spending.nrCached += questions.length - open.length;
    this.#logEstimate(
      open.map((index) => questions[index]!),
      questions.length - open.length,
    );

    const stop = new AbortController();
    const either = AbortSignal.any([signal, stop.signal]);
    setMaxListeners(0, either);
    const work = async (): Promise<void> => {
      for (let index; (index = open.shift()) !== undefined;)
        replies[index] = await this.#ask(questions[index]!, either);
    };
    const lanes = Math.min(this.#settings.concurrency, open.length);
    await Promise.all(Array.from({ length: lanes }, () => work().catch((error) => stop.abort(error))));
    if (signal.aborted) return replies;
    stop.signal.throwIfAborted();
    if (this.spending.nrFailures > 0 && !this.#hasReplied && this.spending.nrCached === 0) throw this.#neverReplied();
    return replies;
  }

  async #ask(question: Question, signal: AbortSignal): Promise<string | undefined> {
    const { attempts, endpoint } = this.#settings;
    const refused = new Set<string>();
    for (let failures = 0; ;) {
      for (const field of this.#unsupported) refused.add(field);
      const response = await this.#send(question, this.#body(question, refused), signal);
      if (!response) {
        this.spending.nrOverBudget++;
        return undefined;
      }
      if (response.kind === 'reply') {
        this.#doWithout(refused);
        return this.#accept(question, response.text, response.isCutOff);
      }
      const blamed = response.kind === 'rejected' && response.fields.find((field) => !refused.has(field));
      if (blamed) {
        refused.add(blamed);
        continue;
      }
      this.#lastProblem = response.problem;
      if (response.kind === 'forbidden' && ++this.#forbidden >= MOST_FORBIDDEN && !this.#hasReplied)
        throw keyRefused(endpoint, 403);
      const busy = response.kind === 'busy' ? response : undefined;
      const isWaitedOut = busy?.isRateLimit && busy.pauseMS === undefined && attempts > 1 && this.#pace.waitOutLimit();
      if (FINAL.includes(response.kind) || (!isWaitedOut && ++failures >= attempts)) {
        if (response.kind === 'unreachable' && !this.#hasReplied) throw this.#neverReplied();
        return this.#giveUp(question, response.problem);
      }
      this.spending.nrRetries++;
      this.#logger.debug('Asking again about %s: %s', question.place, response.problem);
      if (busy?.pauseMS !== undefined) this.#pace.pause(busy.pauseMS);
      else if (!isWaitedOut) await sleep(backOffMS(failures), undefined, { signal });
    }
  }

  /** Only a reply shows that these fields were what the endpoint objected to. */
  #doWithout(fields: ReadonlySet<string>): void {
    if (fields.has('temperature') && !this.#unsupported.has('temperature'))
      this.#logger.warn('%s refuses llm.temperature, so it is asked with its own default.', this.#settings.model);
    for (const field of fields) this.#unsupported.add(field);
  }

  async #send(question: Question, body: object, signal: AbortSignal): Promise<Response | undefined> {
    const { endpoint, maxTokens, timeoutMS } = this.#settings;
    const most = Buffer.byteLength(this.#systemPrompt + question.text) + FRAMING_TOKENS + maxTokens;
    const settle = await this.#budget.reserve(most);
    if (!settle) return undefined;
    let spent = 0;
    try {
      await this.#pace.turn(signal);
      this.spending.nrRequests++;
      const response = await post(endpoint, body, timeoutMS, signal);
      if (response.kind === 'reply' && response.usage) {
        spent = response.usage.promptTokens + response.usage.completionTokens;
        this.spending.totalPromptTokens += response.usage.promptTokens;
        this.spending.totalCompletionTokens += response.usage.completionTokens;
      } else if (['reply', 'lost', 'malformed'].includes(response.kind)) {
        spent = most;
        this.spending.unreportedTokens += most;
      }
      if (response.kind === 'reply') this.#pace.noteReply();
      this.#hasReplied ||= response.kind === 'reply' || response.kind === 'malformed';
      return response;
    } finally {
      settle(spent);
    }
  }

  #accept(question: Question, text: string, isCutOff: boolean): string | undefined {
    if (isCutOff) this.spending.nrCutOff++;
    if (!text.trim()) return this.#giveUp(question, 'the reply is empty');
    try {
      this.#cache?.write(this.#cacheKey(question), text);
    } catch (error) {
      this.#logger.warn('Cannot cache the reply about %s (%s). Check llm.cacheDir.', question.place, messageOf(error));
    }
    return text;
  }

  #giveUp({ place }: Question, problem: string): undefined {
    this.spending.nrFailures++;
    this.#logger.warn(`No ${this.#wanted} from the model for %s: %s`, place, problem);
    return undefined;
  }

  #neverReplied(): Error {
    if (this.#forbidden > 0 && this.#forbidden === this.spending.nrFailures)
      return keyRefused(this.#settings.endpoint, 403);
    return optionsError(
      `No reply came from the llm endpoint ${this.#settings.endpoint.label} (${this.#lastProblem}). ` +
        'Check llm.endpoint and llm.model, and that the server is running.',
    );
  }

  #body({ text }: Question, unsupported?: ReadonlySet<string>): object {
    const { model, maxTokens, temperature, body } = this.#settings;
    const system = this.#systemPrompt ? [{ role: 'system', content: this.#systemPrompt }] : [];
    // The budget rests on one reply of a known greatest length.
    const { n: _n, stream: _stream, max_tokens: _old, max_completion_tokens: _new, ...extra } = body;
    return {
      ...extra,
      model,
      messages: [...system, { role: 'user', content: text }],
      [unsupported?.has('max_tokens') ? 'max_completion_tokens' : 'max_tokens']: maxTokens,
      ...(unsupported?.has('temperature') ? {} : { temperature }),
    };
  }

  #cacheKey(question: Question): object {
    return { endpoint: this.#settings.endpoint.label, body: this.#body(question) };
  }

  #logEstimate(open: readonly Question[], cached: number): void {
    const { model, endpoint, maxTokens, tokenBudget } = this.#settings;
    const characters = open.reduce((sum, { text }) => sum + this.#systemPrompt.length + text.length, 0);
    this.#logger.info(
      'Estimate for %s at %s: %d requests (%d more are cached), about %d prompt tokens and at most %d in replies. The budget is %d.',
      model,
      endpoint.label,
      open.length,
      cached,
      Math.ceil(characters / CHARACTERS_PER_TOKEN),
      open.length * maxTokens,
      tokenBudget,
    );
  }
}
