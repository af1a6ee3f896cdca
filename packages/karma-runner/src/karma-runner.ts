import { createRequire } from 'node:module';
import type {
  FaultlineOptions,
  Logger,
  RunnerCapabilities,
  TestRunner,
  TestSession,
  TrialRequest,
  TrialResult,
} from '@faultline/api';
import {
  findTestFiles,
  isInside,
  optionsError,
  relativeName,
  requireProjectPackage,
  testProcessDied,
} from '@faultline/plugin-kit';
import { Meter } from '@faultline/runtime/browser';
import { Channel } from './channel.js';
import type { KarmaServer } from './karma-types.js';
import type { KarmaOptions } from './options.js';
import { browserScripts } from './scripts.js';
import { Served } from './served.js';
import { invocationOf, startKarma } from './start-karma.js';
import { PLUGIN, TakeOver } from './take-over.js';
import { useOwnTempFolder } from './temp-folder.js';

/** How Mocha and Jasmine word a test that took too long. */
const LIMIT_MESSAGE = /^(Error: )?Timeout (of \d+ms exceeded|- Async)/;

export class KarmaRunner implements TestRunner {
  #channel!: Channel;
  #takeOver!: TakeOver;
  #server: KarmaServer | undefined;
  #served!: Served;
  #otherFile!: string;
  #isBundled = false;
  #knownInputs: string[] | undefined;
  #launched: Promise<void> | undefined;
  #removeTempFolder: (() => void) | undefined;

  constructor(
    private readonly options: FaultlineOptions,
    private readonly log: Logger,
  ) {}

  async init(): Promise<RunnerCapabilities> {
    const { root } = this.options;
    const karma = requireProjectPackage(root, 'karma');
    if (parseFloat(karma.version) < 6.3)
      throw optionsError(
        `The karma runner needs Karma 6.3 or later, but this project has ${karma.version}. Upgrade it.`,
      );
    this.#removeTempFolder = useOwnTempFolder();
    this.#channel = new Channel(browserScripts(karma));
    this.#takeOver = new TakeOver(this.#channel, this.log);
    const invocation = invocationOf(this.options);
    const { projectType, ngConfig } = (this.options.karma ?? {}) as KarmaOptions;
    const isAngular = projectType === 'angular-cli';
    const ended = isAngular
      ? (await import('./start-angular.js')).startAngular(
          this.options,
          invocation,
          ngConfig?.testArguments,
          this.#takeOver,
        )
      : startKarma(karma, root, invocation, this.#takeOver);
    ended.catch((error: Error) => this.#channel.fail(error));
    const server = (this.#server = await Promise.race([this.#takeOver.server, ended]));
    if (server.loadErrors.length > 0) throw this.#takeOver.explainLoadErrors(server);

    const config = server.get('config');
    this.#served = new Served(await server.get('filesPromise'), config.basePath, root, isAngular);
    this.#otherFile = relativeName(root, isAngular ? 'angular.json' : (invocation.configFile ?? 'karma.conf.js'));
    const hasHandlers = Boolean(config.middleware?.length) || config.beforeMiddleware!.length > 1;
    this.#isBundled = isAngular || hasHandlers || Object.values(config.preprocessors).flat().length > 0;
    return {
      sharedProcess: true,
      // A new frame starts from nothing, but a project's own middleware may remember earlier trials.
      freshPer: hasHandlers && !isAngular ? 'worker' : 'session',
      partialReach: this.#served.startsWorkers,
    };
  }

  async listTestFiles(): Promise<string[]> {
    const { root, testFiles } = this.options;
    const all = this.#served.testFiles;
    if (all.length === 0) return this.#isBundled ? [this.#otherFile] : [];
    const chosen = new Set(testFiles.length > 0 ? findTestFiles(root, testFiles) : all);
    return all.filter((file) => chosen.has(file));
  }

  async open(): Promise<TestSession> {
    await (this.#launched ??= this.#launch());
    const meter = new Meter();
    return { run: (request) => this.#run(request, meter), close: async () => undefined };
  }

  async dispose(): Promise<void> {
    await this.#server?.emitExitAsync(0);
    this.#removeTempFolder?.();
  }

  async #launch(): Promise<void> {
    const server = this.#server!;
    const cure = 'Check "browsers" in Karma\'s config, and that the browser is installed.';
    let failure = (): Error => this.#takeOver.explain('Karma could not start a browser', cure);
    server.on('browser_process_failure', () => this.#channel.fail(failure()));
    const [browser] = server.get('launcher').launch([PLUGIN], 1);
    if (!browser) throw failure();
    this.#channel.browserId = browser.id;
    await this.#channel.connected();
    browser.markCaptured();
    failure = () => testProcessDied(null, 'The browser crashed.');
  }

  async #run(request: TrialRequest, meter: Meter): Promise<TrialResult> {
    const { testFiles, filesByUrl } = this.#served;
    const wanted = new Set(request.files);
    const order = {
      request,
      filesByUrl,
      otherFile: this.#otherFile,
      leftOut: testFiles.filter((file) => !wanted.has(file)),
      useWindow: this.#server!.get('config').client.useIframe === false,
    };
    const result = await meter.run((slack) => this.#channel.send({ ...order, slack }), LIMIT_MESSAGE);
    return { ...result, inputs: request.trackInputs ? this.#inputs(request) : undefined };
  }

  #inputs({ folders }: TrialRequest): string[] {
    const required = Object.keys(createRequire(import.meta.url).cache).filter((file) => isInside(folders.mirror, file));
    return (this.#knownInputs ??= [...required, ...this.#served.inputs(this.#isBundled)]);
  }
}
