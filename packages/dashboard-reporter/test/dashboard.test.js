import { once } from 'node:events';
import http from 'node:http';
import { json } from 'node:stream/consumers';
import * as plugin from '@faultline/dashboard-reporter';
import { expect, it, onTestFinished } from 'vitest';
import { runReporter, sampleReport, startReporter } from '../../plugin-kit/test/report-support.js';

const KEY = 'made-up-key-123';
const named = { project: 'example.test/o/r', version: 'feat/a b' };

/** Runs the reporter against a server of the test's own. */
async function send(dashboard, { report = sampleReport({}), env, answer } = {}) {
  const requests = [];
  const server = http.createServer(async (request, response) => {
    const { method, url, headers } = request;
    requests.push({ method, url, key: headers['x-api-key'], body: await json(request) });
    if (answer) answer(response);
    else response.end('{"href":"https://example.test/page"}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const config = { dashboard: { ...dashboard, baseUrl: `http://127.0.0.1:${server.address().port}/api/reports/` } };
  const { log } = await runReporter(plugin, 'dashboard', report, config, { STRYKER_DASHBOARD_API_KEY: KEY, ...env });
  expect(log).not.toContain(KEY);
  return { requests, log };
}

it("puts the report, without the options and the run's details", async () => {
  const report = { ...sampleReport({}), config: { password: 'made-up' } };
  const { requests, log } = await send({ ...named, module: 'a&b' }, { report });
  const url = '/api/reports/example.test/o/r/feat%2Fa%20b?module=a%26b';
  expect(requests).toEqual([{ method: 'PUT', url, key: KEY, body: sampleReport() }]);
  expect(log).toContain('https://example.test/page');
});

it('can send the score alone', async () => {
  const { requests } = await send({ ...named, reportType: 'mutationScore' });
  expect(requests[0].body).toEqual({ mutationScore: 25 });
});

it.each([
  ['github.com/o/r/PR-7', { GITHUB_ACTIONS: 'true', GITHUB_REPOSITORY: 'o/r', GITHUB_REF: 'refs/pull/7/merge' }],
  ['github.com/o/r/a%2Fb', { GITHUB_ACTIONS: 'true', GITHUB_REPOSITORY: 'o/r', GITHUB_REF: 'refs/heads/a/b' }],
  ['lab.test/o/r/v1', { GITLAB_CI: '1', CI_SERVER_HOST: 'lab.test', CI_PROJECT_PATH: 'o/r', CI_COMMIT_REF_NAME: 'v1' }],
  ['github.com/o/r/main', { TRAVIS: 'true', TRAVIS_REPO_SLUG: 'o/r', TRAVIS_BRANCH: 'main' }],
  [
    'git.test/o/r/main',
    {
      CIRCLECI: 'true',
      CIRCLE_REPOSITORY_URL: 'git@git.test:o/r.git',
      CIRCLE_PROJECT_USERNAME: 'o',
      CIRCLE_PROJECT_REPONAME: 'r',
      CIRCLE_BRANCH: 'main',
    },
  ],
])('takes %s from the CI', async (name, env) => {
  expect((await send({}, { env })).requests[0].url).toBe(`/api/reports/${name}`);
});

it.each([
  ['"dashboard.project"', {}, {}],
  ['set STRYKER_DASHBOARD_API_KEY', named, { env: { STRYKER_DASHBOARD_API_KEY: '' } }],
  ['characters that no key has', named, { env: { STRYKER_DASHBOARD_API_KEY: `${KEY}\nmore` } }],
  ['cut short', named, { report: sampleReport({ interrupted: true }) }],
  ['faultline merge', named, { report: sampleReport({ shard: { index: 1, count: 2 } }) }],
])('sends nothing, and says %s', async (words, dashboard, more) => {
  expect(await send(dashboard, more)).toEqual({ requests: [], log: expect.stringContaining(words) });
});

it.each([
  ['refused the key (401)', (response) => response.writeHead(401).end(KEY)],
  ['answered 500. Bad key ***', (response) => response.writeHead(500).end(`Bad key ${KEY}`)],
  ['redirects (307)', (response) => response.writeHead(307, { location: '/elsewhere' }).end()],
  ['and the network', (response) => response.destroy()],
])('logs that the dashboard failed: %s', async (words, answer) => {
  const { requests, log } = await send(named, { answer });
  expect(requests).toHaveLength(1);
  expect(log).toContain(words);
});

it.each(['no address', 'http://user:secret@127.0.0.1/'])('refuses the base %s before the run', (baseUrl) => {
  expect(() => startReporter(plugin, 'dashboard', { dashboard: { baseUrl } })).toThrow(/^"dashboard.baseUrl" must be/);
});
