// Places the mutants of one script, and tells for each how it is to be tested.
import { isBuiltin } from 'node:module';
import { findDependencyUse } from '../dependency-use.js';
import { languageOf } from '../formats/index.js';
import type { Mutation } from '../mutators/mutation.js';
import { findSetUp } from '../set-up.js';
import { findImports } from '../syntax/imports.js';
import type { Script } from '../syntax/parse.js';
import { closest, isFunction, isLoop, type Path } from '../syntax/tree.js';
import type { InstrumentedMutant } from '../types.js';
import { keepExportNames } from './commonjs.js';
import { Frozen } from './frozen.js';
import { hostOfBuiltIn } from './hosts.js';
import type { Output } from './output.js';
import { Switches } from './switches.js';

export class Placer {
  readonly frozen: Frozen;
  readonly #switches: Switches;
  readonly #setUp: Set<Path>;
  readonly #nodeSetUp: Set<Path>;
  readonly #dependencyUse: Set<Path>;
  readonly #looping: Set<Path | undefined>;
  readonly #unswitched = new Map<InstrumentedMutant, Mutation>();

  constructor(
    private readonly output: Output,
    readonly script: Script,
    fileName: string,
  ) {
    const imports = findImports(script.paths);
    this.frozen = new Frozen(output.text, script, imports, languageOf(fileName));
    this.#switches = new Switches(output, script, this.frozen);
    this.#setUp = findSetUp(script.paths, imports);
    this.#nodeSetUp = this.#setUp.size > 0 ? findSetUp(script.paths, imports, isBuiltin) : this.#setUp;
    this.#dependencyUse = findDependencyUse(script.paths, imports);
    this.#looping = new Set(script.paths.filter(({ node }) => isLoop(node)).map(functionOf));
  }

  /** Sets the mutant's `switch` and its traits. To be called in order of place. */
  place(mutant: InstrumentedMutant, mutation: Mutation): void {
    const hosting = mutation.level ? hostOfBuiltIn(this.output.text, mutation) : mutation.hosting;
    const placed = hosting && this.#switches.add(mutation, hosting);
    if (placed) mutant.switch = placed;
    else this.#unswitched.set(mutant, mutation);
    if (this.#setUp.has(mutation.path!)) mutant.configuresDependency = true;
    if (this.#nodeSetUp.has(mutation.path!)) mutant.configuresNode = true;
    if (this.#dependencyUse.has(mutation.path!)) mutant.isNearDependency = true;
    if (this.#looping.has(functionOf(mutation.path))) mutant.isNearLoop = true;
  }

  /** Writes the switches out, and sets the `nearSite` of the mutants that got none. Returns the sites of each function. */
  finish(): number[][] {
    const functionSites = this.#switches.finish();
    keepExportNames(this.output, this.script);
    for (const [mutant, mutation] of this.#unswitched) mutant.nearSite = this.#switches.siteNear(mutation);
    return functionSites;
  }
}

function functionOf(path: Path | undefined): Path | undefined {
  return closest(path, ({ node }) => isFunction(node));
}
