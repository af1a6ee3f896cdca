// Runs trials in Vitest's browser mode. Vitest keeps each browser open, and gives every run of a file a new frame.
import fs from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import path from 'node:path';
import type { TrialResult } from '@faultline/api';
import { findProjectPackage, optionsError, possibleInputs, testProcessDied } from '@faultline/plugin-kit';
import { StartUp } from '@faultline/runtime';
import { browserModules, CHROMIUM_FLAGS, findChromium, Meter, startsWebWorker } from '@faultline/runtime/browser';
import { CLEARING_HEADERS } from '@faultline/runtime/site-storage';
import type { LoggedResult } from '@faultline/runtime/trial-log';
import type { TestProject, TestSpecification, Vitest } from 'vitest/node';
import { LIMIT_MESSAGE } from '../agent/observer.js';
import type { Order } from '../protocol.js';
import { withCauses } from '../results.js';
import { leaveOutSourceMaps, letModulesBeCached } from './quick-loading.js';
import { type FrameOrder, KEY } from './protocol.js';

const OWN_FOLDER = '/__faultline__/';
const FRAME_PAGE = /^[^?]*\?sessionId=.*&iframeId=/;
const FRAME_MODULES = ['browser/frame.js', 'browser/protocol.js', 'agent/hooks.js', 'agent/observer.js'];
/** A person is not watching, and a mutant's failure needs no picture. */
const UNATTENDED = {
  headless: true,
  ui: false,
  screenshotFailures: false,
  fileParallelism: false,
  trace: { mode: 'off' },
};
const NO_FILES = { request: { files: [] as string[], detail: 'failures' }, slack: 1 } as FrameOrder;

/** The parts that Vitest does not promise to keep. */
type InnerProject = TestProject & { _parent?: TestProject; _initBrowserProvider(): Promise<void> };
type InnerVitest = { pool?: { runTests(specifications: TestSpecification[]): Promise<void> } };
type Launch = { args?: string[]; channel?: string; executablePath?: string };

export class Browsers {
  readonly #ready = new Set<TestProject>();
  readonly #served = new Set<object>();
  #order = NO_FILES;

  constructor(
    private readonly vitest: Vitest,
    private readonly temp: string,
  ) {}

  /** Call before any test process is held open, since Vitest does one run at a time. */
  async prepare(specifications: TestSpecification[]): Promise<void> {
    const waiting = specifications.filter(({ project }) => !this.#ready.has(project));
    if (waiting.length === 0) return;
    try {
      for (const { project } of waiting) await this.#startServer(project as InnerProject);
      // This makes Vitest's pool. A frame that loads no file then opens the browser, which is no trial's doing.
      await this.vitest.runTestSpecifications([]);
      for (const specification of waiting) await this.#runFrame(specification, NO_FILES);
    } catch (error) {
      throw optionsError(`Vitest cannot start its browser: ${withCauses(error)}\nCheck that \`vitest run\` works.`);
    }
    this.vitest.state.clearErrors();
    for (const { project } of waiting) this.#ready.add(project);
  }

  async run(specification: TestSpecification, order: Order): Promise<TrialResult> {
    const { request } = order;
    const result = await new Meter().run((slack) => this.#runFrame(specification, { ...order, slack }), LIMIT_MESSAGE);
    // Commands of the browser mode write files from this process, unseen.
    const inputs = request.trackInputs ? possibleInputs(request.folders.project) : undefined;
    return { ...result, inputs, written: 'unknown' };
  }

  async #runFrame(specification: TestSpecification, order: FrameOrder): Promise<LoggedResult> {
    const { project, moduleId } = specification;
    this.#order = order;
    try {
      await (this.vitest as unknown as InnerVitest).pool!.runTests([specification]);
    } catch (error) {
      throw testProcessDied(null, withCauses(error));
    }
    const file = this.vitest.state.filesMap.get(moduleId)?.find(({ projectName }) => projectName === project.name);
    const result = (file?.meta as Record<string, LoggedResult> | undefined)?.[KEY];
    return result ?? StartUp.failure('The test frame ended before its tests did.');
  }

  async #startServer(project: InnerProject): Promise<void> {
    const parent = project._parent ?? project;
    for (const { config } of [parent, project]) Object.assign(config.browser, UNATTENDED);
    // Workers must not bundle dependencies into one folder, and least of all into the user's.
    if (!parent.vite.config.cacheDir.startsWith(this.temp))
      Object.assign(parent.vite.config, {
        cacheDir: path.join(fs.mkdtempSync(path.join(this.temp, 'vite-')), 'node_modules', '.vite'),
      });
    await project._initBrowserProvider();
    adaptPlaywright(project);
    const { vite } = project.browser!;
    if (this.#served.has(vite)) return;
    this.#served.add(vite);
    vite.config.server.fs.strict = false;
    vite.middlewares.stack.unshift({ route: '', handle: serveModules() });
    const users = this.vitest.projects.filter(
      (other: Partial<InnerProject>) => (other._parent ?? other) === parent || other.vite === vite,
    );
    // Tests in Node need the maps.
    if (users.every(({ config }) => config.browser.enabled)) leaveOutSourceMaps(vite);
    const dropOutdated = letModulesBeCached(vite, users);
    const handle = ({ url = '' }: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void): void => {
      if (!FRAME_PAGE.test(url)) return next();
      this.#addOrderTo(response);
      dropOutdated().then(() => next(), next);
    };
    vite.middlewares.stack.unshift({ route: '', handle });
  }

  /** It goes into the answer itself, since Vitest may keep the page that Vite's plugins have made. */
  #addOrderTo(response: ServerResponse): void {
    const order = JSON.stringify(this.#order).replaceAll('<', '\\u003c');
    const ours = `<script type="application/json" id="${KEY}">${order}</script><script type="module" src="${OWN_FOLDER}${FRAME_MODULES[0]}"></script>`;
    const { write } = response;
    response.write = (html: unknown, ...rest: unknown[]): boolean => {
      response.write = write;
      return Reflect.apply(write, response, [String(html).replace(/(?=<script\b)/i, () => ours), ...rest]);
    };
  }
}

/** Whether any of the project's code may run where no switch can be set. */
export function usesWebWorkers(root: string): boolean {
  return possibleInputs(root).some(
    (file) => /\.([cm]?[jt]sx?|vue|svelte)$/.test(file) && startsWebWorker(fs.readFileSync(file, 'latin1')),
  );
}

function serveModules(): (request: IncomingMessage, response: ServerResponse, next: () => void) => void {
  const scripts = browserModules(
    Object.fromEntries(FRAME_MODULES.map((name) => [name, path.join(import.meta.dirname, '..', name)])),
  );
  const headers = { 'Content-Type': 'text/javascript; charset=utf-8', 'Cache-Control': 'max-age=86400' };
  return ({ url = '' }, response, next) => {
    const name = url.startsWith(OWN_FOLDER) ? url.slice(OWN_FOLDER.length) : '';
    if (scripts.has(name)) response.writeHead(200, headers).end(scripts.get(name));
    else if (name === 'clear') response.writeHead(204, CLEARING_HEADERS).end();
    else next();
  };
}

/** Where Playwright has not downloaded a Chromium and the project names none, the machine's own is used. */
function adaptPlaywright({ browser, config }: TestProject): void {
  const provider = browser!.provider as unknown as { name: string; options?: { launchOptions?: Launch } };
  if (provider.name !== 'playwright' || config.browser.name !== 'chromium') return;
  const given = provider.options?.launchOptions ?? {};
  const playwright = findProjectPackage(config.root, 'playwright')?.require('./') as
    { chromium: { executablePath(): string } } | undefined;
  const hasOne =
    given.channel || given.executablePath || !playwright || fs.existsSync(playwright.chromium.executablePath());
  const executablePath = hasOne ? given.executablePath : (process.env.CHROME_BIN ?? findChromium());
  const launchOptions = { ...given, executablePath, args: [...CHROMIUM_FLAGS, ...(given.args ?? [])] };
  provider.options = { ...provider.options, launchOptions };
}
