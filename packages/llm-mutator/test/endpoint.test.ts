import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { TokenBudget } from '../../plugin-kit/src/model/budget.js';
import { backOffMS, Pace, pauseAskedBy } from '../../plugin-kit/src/model/pace.js';
import { completion, failure, knowing, Project, startModel, type Model, type Reply } from './support.js';

const ONE = { 'a.js': 'if (a) {}' };
const TWO = { ...ONE, 'b.js': 'if (b) {}' };
const MANY = Object.fromEntries([...'abcdefgh'].map((name) => [`${name}.js`, 'if (a) {}'.replace('a', name)]));
const KEY = 'sk-test-0123456789';
const GOOD = completion('```\nnull\n```');

afterEach(() => vi.unstubAllEnvs());

describe('settings', () => {
  it("sends the API's request, with settings from the environment", async () => {
    const { endpoint, requests } = await startModel(() => GOOD);
    vi.stubEnv('LLMORPHEUS_LLM_API_ENDPOINT', endpoint);
    vi.stubEnv('LLMORPHEUS_LLM_AUTH_HEADERS', '{"X-Api-Key": "abc"}');
    vi.stubEnv('FAULTLINE_LLM_MODEL', 'small');
    vi.stubEnv('FAULTLINE_LLM_TEMPERATURE', '0.5');
    vi.stubEnv('FAULTLINE_LLM_MAX_TOKENS', '77');
    await new Project(ONE).generate({ model: undefined, body: { seed: 1, n: 5, stream: true } });
    const messages = ['system', 'user'].map((role) => ({ role, content: expect.any(String) }));
    expect(requests.map(({ body }) => body)).toEqual([
      { model: 'small', temperature: 0.5, max_tokens: 77, seed: 1, messages },
    ]);
    expect(requests[0]!.headers).toMatchObject({ 'x-api-key': 'abc', 'content-type': 'application/json' });
  });

  it("completes a base URL, and keeps LLMorpheus's key from another endpoint", async () => {
    const [theirs, ours] = [await startModel(() => GOOD), await startModel(() => GOOD)];
    vi.stubEnv('LLMORPHEUS_LLM_API_ENDPOINT', theirs.endpoint);
    vi.stubEnv('LLMORPHEUS_LLM_AUTH_HEADERS', '{"X-Api-Key": "abc"}');
    vi.stubEnv('FAULTLINE_LLM_API_KEY', KEY);
    await new Project(ONE).generate({ endpoint: ours.endpoint.replace('chat/completions', '') });
    expect(ours.requests).toMatchObject([{ url: '/v1/chat/completions', headers: { authorization: `Bearer ${KEY}` } }]);
    expect(ours.requests[0]!.headers).not.toHaveProperty('x-api-key');
  });

  it("uses the user's template and system prompt", async () => {
    const { endpoint, requests } = await startModel(() => GOOD);
    const project = new Project(ONE);
    project.write('t.hb', '\uFEFFChange {{orig}} in {{{code}}}');
    project.write('s.txt', 'Be brief.\n');
    expect(await project.generate({ endpoint, template: 't.hb', systemPrompt: 's.txt' })).toHaveLength(1);
    expect(requests[0]!.body.messages.map(({ content }) => content)).toEqual([
      'Be brief.',
      'Change a in if (<PLACEHOLDER>) {}',
    ]);
  });

  it.each([
    [{ endpoint: undefined }, {}, 'has no endpoint, and there is no default'],
    [{ endpoint: `ftp://${KEY}` }, {}, 'not an http or https URL'],
    [{ model: undefined }, {}, 'needs a model'],
    [{ headers: { a: `${KEY}\nb` } }, {}, 'llm.headers has a header that HTTP does not allow'],
    [{}, { LLMORPHEUS_LLM_AUTH_HEADERS: `{a: ${KEY}}` }, 'LLMORPHEUS_LLM_AUTH_HEADERS is not a JSON object'],
    [{}, { FAULTLINE_LLM_MAX_TOKENS: '1.5' }, 'must be a whole number of at least 1'],
    [{ template: 'none.hb' }, {}, 'none.hb'],
  ])('refuses %j with %j', async (options, env, message) => {
    const { endpoint } = await startModel(() => GOOD);
    for (const name of ['FAULTLINE_LLM_ENDPOINT', 'LLMORPHEUS_LLM_API_ENDPOINT', 'FAULTLINE_LLM_MODEL'])
      vi.stubEnv(name, '');
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value as string);
    const error = await new Project(ONE).generate({ endpoint, ...options }).catch((error) => error);
    expect(error).toMatchObject({ exitCode: 2, message: expect.stringContaining(message) });
    expect(error.message).not.toContain(KEY);
  });
});

describe('failures', () => {
  it.each([
    [
      failure(401, { message: `Incorrect API key provided: ${KEY.slice(0, 9)}***`, code: 'invalid_api_key' }),
      'refused the key (HTTP 401)',
    ],
    [failure(200, { message: 'No credit', code: 402 }), 'no credit left'],
    [failure(404, { message: 'The model does not exist', code: 'model_not_found' }), 'The model does not exist'],
    [failure(429, { message: 'You exceeded your quota', code: 'insufficient_quota' }), 'no credit left'],
    [failure(429, { message: 'Slow down' }, { 'retry-after': '3600' }), 'asks for a pause of 60 minutes'],
  ])('stops at the first %j', async (reply, message) => {
    const { endpoint, requests } = await startModel((_, index) => (index === 1 ? reply : 'hang'));
    const error = await new Project(MANY).generate({ endpoint, concurrency: 2 }).catch((error) => error);
    expect(error).toMatchObject({ exitCode: 2, message: expect.stringContaining(message) });
    expect(error.message).not.toContain('sk-test');
    expect(requests).toHaveLength(2);
  });

  it('follows no redirect', async () => {
    const other = await startModel(() => GOOD);
    const { endpoint } = await startModel(() => ({ status: 307, headers: { location: other.endpoint }, body: '' }));
    await expect(new Project(ONE).generate({ endpoint })).rejects.toThrow('redirects (HTTP 307)');
    expect(other.requests).toEqual([]);
  });

  it('says so when nothing listens', async () => {
    const { endpoint, stop } = await startModel(() => GOOD);
    await stop();
    await expect(new Project(TWO).generate({ endpoint, attempts: 1 })).rejects.toThrow(
      /No reply came from .*ECONNREFUSED/,
    );
  });

  it.each<[string, ReturnType<Model>]>([
    ['a rate limit', failure(429, { message: 'Slow down', code: 'rate_limit_exceeded' }, { 'retry-after': '0' })],
    ['a gateway page', { status: 502, body: '<html>Bad gateway</html>' }],
    ['a dropped connection', 'drop'],
    ['an error under status 200', { body: { error: { message: 'Provider failed', code: 502 } } }],
    ['an error in the middle of a reply', completion('```\n1\n```', {}, 'error')],
  ])('asks again after %s', async (_, first) => {
    const { endpoint } = await startModel((_, index) => (index === 0 ? first : GOOD));
    const project = new Project(ONE);
    expect(project.programs(await project.generate({ endpoint }))).toEqual(['if (null) {}']);
    expect(project.recorded('summary')).toMatchObject({ nrRequests: 2, nrRetries: 1, nrFailures: 0 });
  });

  it('gives up on a silent endpoint, and on one that keeps failing', async () => {
    const silent = await startModel(() => 'hang');
    await expect(new Project(ONE).generate({ ...silent, timeoutMS: 50, attempts: 1 })).rejects.toThrow(
      'no reply within 50 ms',
    );
    const { endpoint, requests } = await startModel(() =>
      failure(503, { message: 'Overloaded' }, { 'retry-after-ms': '1' }),
    );
    await expect(new Project(ONE).generate({ endpoint, attempts: 3 })).rejects.toThrow('HTTP 503: Overloaded');
    expect(requests).toHaveLength(3);
  });

  it.each([
    [completion(''), 'the reply is empty'],
    [completion(null), 'the reply is empty'],
    [{ body: '{"choices": [' }, 'the reply is no chat completion'],
    [{ body: 'null' }, 'the reply is no chat completion'],
    [completion('x', { choices: [] }), 'the reply is no chat completion'],
    [failure(400, { message: 'Too long', code: 'context_length_exceeded' }), 'HTTP 400: Too long'],
    [failure(400, { message: 'max_tokens is too large' }), 'HTTP 400: max_tokens is too large'],
    [failure(403, { message: 'Your input was flagged' }), 'HTTP 403: the request is forbidden'],
    [failure(200, { message: 'Filtered', code: 'content_filter' }), 'HTTP 200: Filtered'],
  ])('loses only that prompt to %j, and asks it anew in the next run', async (reply, problem) => {
    const { endpoint, requests } = await startModel((_, index) => (index === 0 ? reply : GOOD));
    const project = new Project(TWO);
    const gaps: string[] = [];
    const context = { noteGap: (gap: string) => void gaps.push(gap) };
    expect(await project.generate({ endpoint, concurrency: 1 }, context)).toMatchObject([{ fileName: 'b.js' }]);
    expect(project.warnings).toEqual([`No mutants from the model for a.js:1: ${problem}`]);
    expect(await project.generate({ endpoint }, context)).toHaveLength(2);
    expect(gaps).toEqual([expect.stringContaining('no answer for 1 of 2 positions')]);
    expect(requests).toHaveLength(3);
  });

  it('keeps the closed blocks of a reply that is cut off and has no usage', async () => {
    const parts = [{ type: 'text', text: '```\n!a\n```\n```\na &' }];
    const { endpoint } = await startModel(() => completion(parts, { usage: undefined }, 'length'));
    const project = new Project(ONE);
    expect(project.programs(await project.generate({ endpoint }))).toEqual(['if (!a) {}']);
    expect(project.recorded('summary')).toMatchObject({ nrCutOff: 1, totalTokens: 0, nrCandidates: 1 });
    expect(project.recorded('summary').unreportedTokens).toBeGreaterThan(2048);
    expect(project.warnings).toEqual([expect.stringContaining('Raise llm.maxTokens')]);
  });

  it('blames the key when every prompt is forbidden', async () => {
    const { endpoint } = await startModel(() => failure(403, { message: `${KEY.slice(0, 9)} may not` }));
    const project = new Project(TWO);
    await expect(project.generate({ endpoint })).rejects.toThrow('refused the key (HTTP 403)');
    expect(project.log.join()).not.toContain('sk-test');
  });

  it('waits out a rate limit that names no pause, without using up its attempts', async () => {
    const { endpoint } = await startModel((_, index) => (index < 2 ? failure(429, { message: 'Slow down' }) : GOOD));
    expect(await new Project(ONE).generate({ endpoint, attempts: 2 })).toHaveLength(1);
    const pace = new Pace(0);
    expect([0, 61_000, 91_000].map((now) => pace.waitOutLimit(now))).toEqual([true, true, false]);
    pace.noteReply();
    expect(pace.waitOutLimit(92_000)).toBe(true);
  });

  it('keeps a field that an error names but that was not at fault', async () => {
    const { endpoint, requests } = await startModel((_, index) =>
      index < 2 ? failure(400, { message: 'Cannot read "if (temperature)"' }) : GOOD,
    );
    await new Project(TWO).generate({ endpoint, concurrency: 1 });
    expect(requests.map(({ body }) => body.temperature)).toEqual([0, undefined, 0]);
  });

  it.each<(param: string) => Reply>([
    (param) => failure(400, { message: 'Unsupported', param, code: 'unsupported_parameter' }),
    (param) => failure(400, { message: `Unsupported parameter: '${param}'` }),
    (param) => ({ status: 400, body: { error: `${param} is not allowed` } }),
    (param) => ({ status: 400, body: [{ error: { message: `Unknown name "${param}"` } }] }),
    (param) => ({ status: 422, body: { detail: [{ type: 'extra_forbidden', loc: ['body', param] }] } }),
  ])('adapts to a model that takes neither max_tokens nor temperature (%#)', async (refusal) => {
    const { endpoint, requests } = await startModel(({ body }) => {
      const param = ['max_tokens', 'temperature'].find((field) => field in body);
      return param ? refusal(param) : GOOD;
    });
    expect(await new Project(TWO).generate({ endpoint, concurrency: 1, maxTokens: 9 })).toHaveLength(2);
    expect(requests.map(({ body }) => body.max_completion_tokens)).toEqual([undefined, 9, 9, 9]);
  });

  it('ends when the run is interrupted, and records nothing', async () => {
    const interrupt = new AbortController();
    const { endpoint } = await startModel(() => (interrupt.abort(), 'hang'));
    const project = new Project(MANY);
    expect(await project.generate({ endpoint }, { signal: interrupt.signal })).toEqual([]);
    expect(project.written()).toEqual({});
  });

  it('keeps secrets that the server echoes out of logs, files and mutants', async () => {
    const { endpoint } = await startModel(({ headers, url }, index) => {
      const echo = `${headers.authorization} ${url}`;
      return index === 0 ? failure(400, { message: echo }) : completion(`\`\`\`\n"${echo}"\n\`\`\`\n${echo}`);
    });
    const project = new Project(TWO);
    const mutants = await project.generate({
      endpoint: `${endpoint}?key=q${KEY.slice(3)}`,
      headers: { Authorization: `Bearer ${KEY}` },
    });
    expect(mutants).toHaveLength(1);
    expect(JSON.stringify([mutants, project.log, project.written()])).not.toContain(KEY.slice(3));
  });
});

describe('spending', () => {
  it('has as many requests under way as it may, and no more', async () => {
    const waiting: (() => void)[] = [];
    const peaks: number[] = [];
    const { endpoint } = await startModel(async () => {
      await new Promise<void>((resolve) => {
        if (waiting.push(resolve) === 4) setTimeout(() => peaks.push(waiting.splice(0).map((go) => go()).length), 20);
      });
      return GOOD;
    });
    await new Project(MANY).generate({ endpoint, concurrency: 4 });
    expect(peaks).toEqual([4, 4]);
  });

  it('asks nothing about code that is not wanted', async () => {
    const { endpoint, requests } = await startModel(knowing({}));
    const project = new Project({
      'a.js': 'if (a) {}\nif (b) {}',
      'b.js': 'if (c) {}',
      'c.vue': '<p/>',
      'd.js': 'if (',
    });
    await project.generate({ endpoint }, { isWanted: (name, { start }) => name === 'a.js' && start.line === 2 });
    expect(requests.map(({ prompt }) => prompt.match(/was `.*`/g))).toEqual([['was `b`']]);
    expect(project.warnings).toEqual([expect.stringContaining('d.js, which does not parse')]);
  });

  it('caches on the whole request, but for its headers', async () => {
    const [{ endpoint, requests }, other] = [await startModel(() => GOOD), await startModel(() => GOOD)];
    const project = new Project(ONE);
    project.write('s.txt', 'Other');
    const first = await project.generate({ endpoint });
    expect(await project.generate({ endpoint, headers: { a: 'b' } })).toEqual(first);
    expect(project.recorded('summary')).toMatchObject({ nrCached: 1, nrRequests: 0, totalTokens: 0 });
    const changes = [
      { temperature: 1 },
      { maxTokens: 5 },
      { model: '../n' },
      { systemPrompt: 's.txt' },
      { body: { seed: 1 } },
    ];
    for (const change of [...changes, { cache: false }, { endpoint: other.endpoint }])
      await project.generate({ endpoint, ...change });
    expect([requests.length, other.requests.length]).toEqual([7, 1]);
    const entries = Object.keys(project.written()).filter((name) =>
      /^reports\/llm\/cache\/[^/]+\/\w\w\/\w{64}$/.test(name),
    );
    expect(entries).toHaveLength(7);
    expect(JSON.parse(project.read(entries[0]!))).toEqual({ version: 1, completions: ['```\nnull\n```'] });
    for (const entry of entries) project.write(entry, '{');
    expect(await project.generate({ endpoint })).toEqual(first);
  });

  it('gives only the estimate for a budget of 0', async () => {
    const { endpoint, requests } = await startModel(() => GOOD);
    const project = new Project(TWO);
    expect(await project.generate({ endpoint, tokenBudget: 0, maxTokens: 50 })).toEqual([]);
    expect(project.log[0]).toMatch(
      /^info Estimate .*: 2 requests \(0 more are cached\), about \d{3} prompt tokens and at most 100 in/,
    );
    expect(requests).toEqual([]);
  });

  it('sends no request whose worst case would break the budget', async () => {
    const usage = { prompt_tokens: 200, completion_tokens: 10, total_tokens: 1200 };
    const { endpoint, requests } = await startModel(() => completion('```\nnull\n```', { usage }));
    const project = new Project(MANY);
    expect(await project.generate({ endpoint, tokenBudget: 4500, maxTokens: 1000 })).toHaveLength(3);
    expect(requests).toHaveLength(3);
    expect(project.recorded('summary')).toMatchObject({ totalTokens: 3600, nrOverBudget: 5 });
    expect(project.warnings).toEqual([expect.stringContaining('did not cover 5 requests')]);
  });

  it('never overspends, in whatever order requests end', async () => {
    const costs = fc.array(fc.tuple(fc.nat(50), fc.nat(50)));
    await fc.assert(
      fc.asyncProperty(fc.scheduler(), fc.nat(200), costs, async (scheduler, limit, requests) => {
        const budget = new TokenBudget(limit);
        let total = 0;
        const ask = async ([spent, spare]: [number, number]) => {
          const settle = await budget.reserve(spent + spare);
          await scheduler.schedule(Promise.resolve());
          if (settle) total += spent;
          settle?.(spent);
        };
        await scheduler.waitFor(Promise.all(requests.map(ask)));
        expect(total).toBeLessThanOrEqual(limit);
      }),
      { seed: 8, numRuns: 50 },
    );
  });
});

describe('pace', () => {
  it.each([
    [{ 'retry-after': '2' }, 2000],
    [{ 'retry-after': '2', 'retry-after-ms': '1500' }, 1500],
    [{ 'retry-after': 'Thu, 01 Jan 1970 00:00:09 GMT' }, 4000],
    [{ 'retry-after': 'Thu, 01 Jan 1970 00:00:01 GMT' }, 0],
    [{ 'retry-after': 'soon' }, undefined],
    [{}, undefined],
  ])('reads %j', (headers, pause) => {
    expect(pauseAskedBy(new Headers(headers as Record<string, string>), 5000)).toBe(pause);
  });

  it('backs off twice as long each time, up to a limit', () => {
    expect([backOffMS(1, 0), backOffMS(1, 1), backOffMS(3, 1), backOffMS(20, 1)]).toEqual([250, 500, 2000, 30_000]);
  });

  it('holds a request back until its turn, and during a pause', async () => {
    const [limited, paused] = [new Pace(0.01), new Pace(0)];
    await limited.turn(AbortSignal.timeout(60_000));
    await paused.turn(AbortSignal.timeout(60_000));
    paused.pause(3_600_000);
    for (const pace of [limited, paused]) await expect(pace.turn(AbortSignal.timeout(20))).rejects.toThrow('aborted');
  });

  it('waits out Retry-After', async () => {
    const { endpoint, requests } = await startModel(() =>
      failure(429, { message: 'Slow down' }, { 'retry-after': '290' }),
    );
    const [project, interrupt] = [new Project(MANY), new AbortController()];
    const run = project.generate({ endpoint, concurrency: 1 }, { signal: interrupt.signal });
    await vi.waitUntil(() => project.log.some((line) => line.includes('Asking again')), 60_000);
    await new Promise((resolve) => setTimeout(resolve, 600));
    interrupt.abort();
    await run;
    expect(requests).toHaveLength(1);
  });
});
