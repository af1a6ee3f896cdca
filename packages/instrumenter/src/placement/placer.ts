// Places the mutants of one script, and tells for each how it is to be tested.
import { languageOf } from '../formats/index.js';
import type { Mutation } from '../mutators/mutation.js';
import { findImports } from '../syntax/imports.js';
import type { Script } from '../syntax/parse.js';
import { Scopes } from '../syntax/scopes.js';
import { isLoop } from '../syntax/tree.js';
import type { InstrumentedMutant } from '../types.js';
import { keepExportNames } from './commonjs.js';
import { Frozen } from './frozen.js';
import { hostOfBuiltIn } from './hosts.js';
import { addTurnReport } from './loops.js';
import type { Output } from './output.js';
import { Probes } from './probes.js';
import { Switches } from './switches.js';

export class Placer {
  readonly frozen: Frozen;
  readonly #switches: Switches;
  /** Absent where no variable may be read beside the program. */
  readonly #scopes: Scopes | undefined;
  readonly #unswitched = new Map<InstrumentedMutant, Mutation>();

  constructor(
    private readonly output: Output,
    readonly script: Script,
    fileName: string,
    hasProbes: boolean,
  ) {
    const imports = findImports(script.paths);
    this.frozen = new Frozen(output.text, script, imports, languageOf(fileName));
    // Inside `with`, any name may be a member with a getter.
    const canProbe = script.kind === 'program' && !script.paths.some(({ node }) => node.type === 'WithStatement');
    const hasPlainReads = !/\.(vue|svelte(\.\w+)?)$/.test(fileName);
    this.#scopes = canProbe ? new Scopes(script.paths) : undefined;
    const probes =
      hasProbes && this.#scopes ? new Probes(output, script, this.frozen, this.#scopes, hasPlainReads) : undefined;
    this.#switches = new Switches(output, script, this.frozen, probes);
  }

  get hostsBySite(): Switches['hostsBySite'] {
    return this.#switches.hostsBySite;
  }

  /** Sets the mutant's `switch`. To be called in order of place. */
  place(mutant: InstrumentedMutant, mutation: Mutation, maySwitch = true): void {
    const hosting = mutation.level ? hostOfBuiltIn(this.output.text, mutation) : mutation.hosting;
    const placed = maySwitch && hosting && this.#switches.add(mutant, mutation, hosting);
    if (placed) mutant.switch = placed;
    // A compiler that rejects a switch reads the code, so a change can show without the code being run.
    else if (maySwitch) this.#unswitched.set(mutant, mutation);
  }

  /** Writes the switches out, and sets the `nearSite` of the mutants that got none. Returns the sites of each function. */
  finish(): number[][] {
    const functionSites = this.#switches.finish();
    for (const path of this.script.paths)
      if (this.#scopes && isLoop(path.node) && !this.frozen.has(path)) addTurnReport(this.output, path, this.#scopes);
    keepExportNames(this.output, this.script);
    for (const [mutant, mutation] of this.#unswitched) mutant.nearSite = this.#switches.siteNear(mutation);
    return functionSites;
  }
}
