// Compiles a script's mutants in behind switches, and adds ticks where no switch is passed.
import type * as t from '@babel/types';
import type { MutantSwitch } from '@faultline/api';
import { testSlot } from '../mutators/control-flow.js';
import type { Hosting, Mutation } from '../mutators/mutation.js';
import { inferredName } from '../syntax/names.js';
import type { Script } from '../syntax/parse.js';
import { child, closest, isFunction, isFunctionBody, isLoop, isStatementLike, type Path } from '../syntax/tree.js';
import type { InstrumentedMutant } from '../types.js';
import { findExporters } from './bindings.js';
import type { Frozen } from './frozen.js';
import { takesValue } from './hosts.js';
import { type Alternative, toAlternative } from './one-line.js';
import { atSite, isChoice, Layer, naming, type Output } from './output.js';
import type { Probes, Switched } from './probes.js';
import { afterDirectives, bodyOf, interiorOf, lazyValueOf, tickInside } from './ticks.js';

/** Each switch is a pair of parentheses or braces for the project's own compilers to descend into. */
const MAX_SWITCH_DEPTH = 200;
/** Each choice repeats its expression, so the output would otherwise grow with the square of a sum's length. */
const MAX_SHARED_CHOICES = 6;

interface Switch {
  site: number;
  alternatives: string[];
  switched: Switched[];
}

export class Switches {
  readonly #switches = new Map<Path, Switch>();
  /** For each function's body, a site that every call passes. */
  readonly #entries = new Map<Path, number>();
  readonly #alternatives = new Map<string, Alternative | undefined>();
  readonly #exporters: Set<Path>;
  #alternativeTick: number | undefined;

  constructor(
    private readonly output: Output,
    private readonly script: Script,
    private readonly frozen: Frozen,
    private readonly probes: Probes | undefined,
  ) {
    this.#exporters = findExporters(script.paths);
  }

  get hostsBySite(): Map<number | undefined, Path> {
    return new Map([...this.#switches].map(([host, { site }]) => [site, host]));
  }

  /** Undefined for a mutant that has to be written into the file. */
  add(mutant: InstrumentedMutant, mutation: Mutation, { host, code, keepsNames }: Hosting): MutantSwitch | undefined {
    if (this.frozen.forbids(mutation, host)) return undefined;
    if (this.#isTooDeep(host)) return this.#addOutside(host, code);
    if (this.#exporters.has(host) && !keepsNames) return undefined;
    if (host.node.type === 'ForStatement' && code === '') return this.#addTest(host);
    const added = this.#addAt(host, code);
    if (added) this.#switches.get(host)!.switched.push({ mutant, mutation, code });
    return added;
  }

  /** Deep in a long sum, a mutant shares the switch of an expression that always evaluates it. */
  #addOutside(inner: Path, code: string): MutantSwitch | undefined {
    const isAlwaysRun = ({ parent, key }: Path): boolean =>
      parent?.node.type === 'BinaryExpression' || (parent?.node.type === 'LogicalExpression' && key === 'left');
    for (let path = inner; isAlwaysRun(path); path = path.parent!) {
      const host = path.parent!;
      if ((this.#switches.get(host)?.alternatives.length ?? Infinity) >= MAX_SHARED_CHOICES) continue;
      const { text } = this.output;
      return this.#addAt(host, `${text.slice(host.start, inner.start)}(${code})${text.slice(inner.end, host.end)}`);
    }
    return undefined;
  }

  #addAt(host: Path, code: string): MutantSwitch | undefined {
    const alternative = this.#write(host, code);
    if (alternative === undefined) return undefined;
    let entry = this.#switches.get(host);
    if (!entry) this.#switches.set(host, (entry = { site: this.output.newSite(), alternatives: [], switched: [] }));
    return { site: entry.site, choice: entry.alternatives.push(alternative) - 1 };
  }

  /** Puts the switches and ticks into the output. Returns the sites of each function. */
  finish(): number[][] {
    const firstSites = new Map<number, number>();
    for (const [host, entry] of this.#switches) {
      this.#emit(host, entry);
      // A switch that opens a piece of code is the first thing in it to run.
      firstSites.set(host.start, entry.site);
    }
    for (const path of this.script.paths) {
      if (!(isFunction(path.node) || isLoop(path.node)) || this.frozen.has(path)) continue;
      const body = bodyOf(path);
      let site = firstSites.get(body.start) ?? firstSites.get(child(path, 'test')?.start ?? -1);
      if (site === undefined) tickInside(this.output, body, (site = this.output.newSite()));
      if (isFunction(path.node)) this.#entries.set(body, site);
    }
    return this.#sitesByFunction(firstSites);
  }

  /** Also gives each lazily stored value a site, so that a cache which outlives a reset shows in the reach. */
  #sitesByFunction(firstSites: Map<number, number>): number[][] {
    const groups = new Map([...this.#entries].map(([body, site]) => [body, [site]]));
    const groupOf = (path: Path): number[] | undefined => groups.get(closest(path, (outer) => groups.has(outer))!);
    for (const [host, { site }] of this.#switches) groupOf(host)?.push(site);
    for (const path of this.script.paths) {
      const value = lazyValueOf(path);
      const group = value && !firstSites.has(value.start) && groupOf(value);
      if (!group || this.frozen.has(value) || !takesValue(value, this.script)) continue;
      group.push(this.output.newSite());
      tickInside(this.output, value, group.at(-1)!);
    }
    return [...groups.values()];
  }

  /** A site that is passed before the change can show. Undefined where only loading the file is. */
  siteNear(mutation: Mutation): number | undefined {
    if (this.frozen.actsAtBuild(mutation.path!)) return undefined;
    const body = closest(mutation.path, (outer) => this.#entries.has(outer));
    return body && this.#entries.get(body);
  }

  #isTooDeep(host: Path): boolean {
    if (host.depth <= MAX_SWITCH_DEPTH) return false;
    let depth = 0;
    for (let outer = host.parent; outer; outer = outer.parent) if (this.#switches.has(outer)) depth++;
    return depth >= MAX_SWITCH_DEPTH;
  }

  /** Gives a `for` that has no condition one that is false when the mutant is on. */
  #addTest(loop: Path): MutantSwitch {
    const site = this.output.newSite();
    const slot = testSlot(this.output.text, loop.node as t.ForStatement);
    this.output.wrap({ start: slot, end: slot }, loop, Layer.switch, `!(${atSite(site)})`);
    return { site, choice: 0 };
  }

  #write(host: Path, code: string): string | undefined {
    const tickSite = (): number => (this.#alternativeTick ??= this.output.newSite());
    if (isStatementLike(host)) return toAlternative(code, 'program', this.script, tickSite)?.code;
    if (!this.#alternatives.has(code)) {
      this.#alternatives.set(code, toAlternative(code, 'expression', this.script, tickSite));
    }
    const alternative = this.#alternatives.get(code);
    if (!alternative?.isAnonymousFunction) return alternative?.code;
    const name = inferredName(host);
    const [open, close] = naming(name);
    return name === null ? undefined : `${open}(${alternative.code})${close}`;
  }

  #emit(host: Path, { site, alternatives, switched }: Switch): void {
    const { output } = this;
    const { node } = host;
    const last = alternatives.length - 1;
    if (!isStatementLike(host)) {
      const choices = alternatives.map((code, choice) => (choice < last ? `${isChoice(choice)} ? ${code} : ` : code));
      const chosen = last > 0 ? `(${choices.join('')})` : choices[0];
      const probes = this.probes?.add(host, site, switched);
      return output.wrapExpression(host, Layer.switch, `${atSite(site, probes)} ? ${chosen} : `);
    }
    const choices = alternatives.map((code, choice) =>
      choice < last ? `if (${isChoice(choice)}) {${code}} else ` : `{${code}}`,
    );
    const chosen = last > 0 ? `{${choices.join('')}}` : choices[0];
    const open = `if (${atSite(site)}) ${chosen} else {`;
    if (isFunctionBody(host)) {
      // The body stays at the top level of its function, where hoisting and `super()` need it.
      const instead = chosen === '{}' ? 'return;' : `{${chosen} return;}`;
      output.wrap(interiorOf(host), host, Layer.switch, `${afterDirectives(host)}if (${atSite(site)}) ${instead}`);
    } else if (node.type === 'BlockStatement') {
      output.wrap(interiorOf(host), host, Layer.switch, open, '}');
    } else if (node.type === 'SwitchCase') {
      output.wrap({ start: node.consequent[0]!.start!, end: host.end }, host, Layer.switch, open, '}');
    } else {
      output.wrap(host, host, Layer.switch, ` ${open}`, '}');
    }
  }
}
