// The methods of the Mutation Server Protocol, for one client, on that client's live engine.
import path from 'node:path';
import type { FaultlineConfig, Mutant, MutantResult } from '@faultline/api';
import { SourceText } from '@faultline/plugin-kit';
import { causeSentence, mutantsOf, testsOf } from '@faultline/plugin-kit/report';
import { type Choice, LiveEngine, type Place } from '../../live/live-engine.js';
import { nameInProject, outsideError } from '../../live/places.js';
import { realFolder } from '../../options/gather.js';
import { inOrder } from '../../support/in-order.js';
import { oneLine } from '../../support/text.js';
import { ClientPaths } from './client-paths.js';
import { type DiscoveredMutant, type Files, type Params } from './params.js';

/** Stryker's extension for VS Code accepts no other. */
const PROTOCOL_VERSION = '0.4.0';

type TestedMutant = DiscoveredMutant & Omit<MutantResult, keyof Mutant | 'cause'>;
type Tests = ReadonlyMap<string, { name: string }>;

export class Methods {
  readonly #workingFolder = realFolder(process.cwd());
  /** Requests find the engine in the order in which they came. */
  readonly #inOrder = inOrder();
  #engine: LiveEngine | undefined;
  #configFile: string | undefined;

  /** `signal` ends the runs. */
  constructor(
    private readonly config: FaultlineConfig,
    private readonly onProgress: (params: { files: Files<TestedMutant> }) => void,
    private readonly signal: AbortSignal,
  ) {}

  /** A config that cannot be used leaves the earlier one in force. */
  async configure({ configFilePath }: Params['configure']): Promise<{ version: string }> {
    const configFile = configFilePath ? path.resolve(this.#workingFolder, configFilePath) : undefined;
    const folders = [this.#workingFolder, realFolder(this.#workingFolder, this.config.root)];
    if (configFile && folders.every((folder) => nameInProject(folder, configFile) === undefined))
      throw outsideError(folders[1]!, configFilePath!);
    await this.#inOrder(async () => {
      if (this.#engine && configFile === this.#configFile) return;
      const earlier = this.#engine;
      this.#engine = await LiveEngine.open({ ...this.config, ...(configFile && { configFile }) });
      this.#configFile = configFile;
      await earlier?.close();
    });
    return { version: PROTOCOL_VERSION };
  }

  async discover({ files }: Params['discover']): Promise<{ files: Files<DiscoveredMutant> }> {
    const { engine, paths } = await this.#open();
    const found = await engine.discover(files && placesIn(engine, paths, files));
    const entries = found.map(({ name, mutants }) => [paths.forClient(name), { mutants: mutants.map(discovered) }]);
    return { files: Object.fromEntries(entries) };
  }

  async mutationTest(params: Params['mutationTest']): Promise<{ files: Files<TestedMutant> }> {
    const { engine, paths } = await this.#open();
    const choice = await choiceOf(engine, paths, params);
    if (!choice) return { files: {} };
    const onResult = (result: MutantResult, { tests }: { tests: Tests }): void => {
      const source = new SourceText(engine.contentOf(result.fileName));
      this.onProgress({ files: { [paths.forClient(result.fileName)]: { mutants: [tested(result, source, tests)] } } });
    };
    const report = await engine.judge(choice, { onResult }, this.signal);
    const tests = testsOf(report);
    const files = new Map<string, { mutants: TestedMutant[] }>();
    for (const { source, ...mutant } of mutantsOf(report)) {
      const name = paths.forClient(mutant.fileName);
      if (!files.has(name)) files.set(name, { mutants: [] });
      files.get(name)!.mutants.push(tested({ replacement: '', ...mutant }, source, tests));
    }
    return { files: Object.fromEntries(files) };
  }

  close(): Promise<void> {
    return this.#inOrder(async () => this.#engine?.close());
  }

  async #open(): Promise<{ engine: LiveEngine; paths: ClientPaths }> {
    const engine = await this.#inOrder(async () => (this.#engine ??= await LiveEngine.open(this.config)));
    return { engine, paths: new ClientPaths(this.#workingFolder, engine.options.root) };
  }
}

/** Nothing where the request names no mutant, so that no test has to run. */
async function choiceOf(
  engine: LiveEngine,
  paths: ClientPaths,
  { files, mutants }: Params['mutationTest'],
): Promise<Choice | undefined> {
  const given = mutants ? Object.keys(mutants).map((path) => ({ path })) : files;
  if (!given) return {};
  const places = placesIn(engine, paths, given);
  const found = await engine.discover(places);
  if (!mutants) return found.some(({ content, skipped }) => content || skipped) ? { places } : undefined;

  // An id outlasts an edit above its mutant. A client that keeps no ids names a mutant by what it does.
  const changeOf = (file: string | undefined, { mutatorName, location, replacement }: DiscoveredMutant): string =>
    JSON.stringify([
      file,
      mutatorName,
      replacement,
      ...[location.start, location.end].map((at) => [at.line, at.column]),
    ]);
  const current = found.flatMap((file) => file.mutants);
  const known = new Set(current.map(({ id }) => id));
  const byChange = new Map(current.map((mutant) => [changeOf(mutant.fileName, mutant), mutant.id]));
  const ids = Object.entries(mutants).flatMap(([given, file]) => {
    const name = paths.inProject(given);
    return file.mutants.flatMap((one) => (known.has(one.id) ? one.id : (byChange.get(changeOf(name, one)) ?? [])));
  });
  return ids.length > 0 ? { ids } : undefined;
}

/** An editor reports all files that were saved together, so those of other projects must not spoil the request. */
function placesIn({ options: { root } }: LiveEngine, paths: ClientPaths, given: readonly Place[]): Place[] {
  const names = given.map((place) => paths.inProject(place.path));
  const refusals = given.flatMap((place, index) => (names[index] === undefined ? outsideError(root, place.path) : []));
  if (refusals.length > 0 && refusals.length === given.length) throw refusals[0];
  for (const { message } of refusals) process.stderr.write(`${message} It is passed over.\n`);
  return given.flatMap(({ range }, index) => (names[index] === undefined ? [] : { path: names[index], range }));
}

function discovered({ id, location, mutatorName, replacement, description }: Mutant): DiscoveredMutant {
  return { id, location, mutatorName, replacement, description };
}

/** Editors show the tests' ids as they are, so they get the names. */
function tested(result: MutantResult, source: SourceText, tests: Tests): TestedMutant {
  const named = (ids?: string[]): string[] | undefined => ids?.map((id) => oneLine(tests.get(id)?.name ?? id));
  const reasons = [causeSentence({ ...result, source }, tests), result.statusReason];
  return {
    ...discovered(result),
    status: result.status,
    statusReason: reasons.filter(Boolean).join(' ') || undefined,
    static: result.static,
    coveredBy: named(result.coveredBy),
    killedBy: named(result.killedBy),
    testsCompleted: result.testsCompleted,
  };
}
