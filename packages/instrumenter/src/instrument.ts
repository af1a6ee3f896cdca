// Source text in; mutants and instrumented text out.
import type { SourceFile } from '@faultline/api';
import { idMaker } from './ids.js';
import { markIgnored } from './ignoring/index.js';
import { findMutations } from './mutators/index.js';
import { dropNeedless, inOrder, isAtLevel, type Mutation } from './mutators/mutation.js';
import { addOutline } from './outline.js';
import { atSite, Layer, Output } from './placement/output.js';
import { Placer } from './placement/placer.js';
import { tickOnLoad } from './placement/ticks.js';
import { type ParsedFile, readFile } from './read.js';
import { locate, spanAt } from './syntax/text.js';
import { contains, type Path } from './syntax/tree.js';
import { withoutTypeChecks } from './type-checks.js';
import type { InstrumentedFile, InstrumentedMutant, InstrumentOptions } from './types.js';

export async function instrument(
  { name, content }: SourceFile,
  options: InstrumentOptions = {},
): Promise<InstrumentedFile> {
  const file = await readFile({ name, content }, options);
  if (typeof file === 'string') {
    const nothing = { mutants: [], siteCount: 0, ignoredRanges: [], warnings: [] };
    return { name, content, instrumented: content, ...nothing, skipped: file };
  }
  const mutations = await allMutations(file, options);
  const ignored = await markIgnored(file, mutations, options);
  const mutants = chooseMutants(file, mutations, options);

  const output = new Output(content, options.firstSite);
  const placers = new Map(
    file.scripts.map((script) => [script, new Placer(output, script, name, options.probes ?? false)]),
  );
  const loadSite = addLoadSite(file, output, [...placers.values()]);
  for (const [mutant, mutation] of mutants) {
    if (mutation.script && mutation.ignoreReason === undefined)
      placers.get(mutation.script)!.place(mutant, mutation, options.maySwitch?.(mutant.id));
  }
  const functionSites = [...placers.values()].flatMap((placer) => placer.finish());
  const measures = options.coverage
    ? (await import('./coverage/index.js')).addCoverage(file, output, placers.values(), emptiersAmong(mutants))
    : {};
  const outline = options.outline ? addOutline(file, output, [...placers.values()][0], mutants) : undefined;

  const text = output.render();
  const isMarked = options.disableTypeChecks !== false && file.scripts.length > 0;
  return {
    name,
    content,
    instrumented: isMarked ? withoutTypeChecks({ name, content: text }) : text,
    mutants: [...mutants.keys()],
    siteCount: output.siteCount,
    loadSite,
    functionSites,
    ...(outline && { outline }),
    ignoredRanges: ignored.map((span) => locate(file.source, span)),
    ...measures,
    warnings: file.warnings,
  };
}

async function allMutations(file: ParsedFile, options: InstrumentOptions): Promise<Mutation[]> {
  const lists = options.builtIn === false ? [] : file.scripts.map((script) => findMutations(file.content, script));
  if (options.proposed?.length || Object.keys(options.mutators ?? {}).length > 0) {
    lists.push((await import('./foreign-mutants.js')).findForeignMutations(file, options));
  }
  return inOrder(lists.flat());
}

function chooseMutants(
  { name: fileName, content, source }: ParsedFile,
  mutations: readonly Mutation[],
  options: InstrumentOptions,
): Map<InstrumentedMutant, Mutation> {
  const ranges = options.ranges?.map((range) => spanAt(source, range));
  const idOf = idMaker(fileName, content);
  const mutants = new Map<InstrumentedMutant, Mutation>();
  for (const mutation of dropNeedless(mutations)) {
    if (!isAtLevel(mutation, options.mutator?.level ?? 'standard')) continue;
    // Mutants outside the ranges are counted too, so that their twins keep their ids.
    const id = idOf(mutation);
    if (ranges && !ranges.some((range) => contains(range, mutation))) continue;
    const { mutatorName, replacement, description, ignoreReason } = mutation;
    const mutant: InstrumentedMutant = { id, fileName, location: locate(source, mutation), mutatorName, replacement };
    if (description !== undefined) mutant.description = description;
    if (ignoreReason !== undefined) mutant.ignoreReason = ignoreReason;
    mutants.set(mutant, mutation);
  }
  return mutants;
}

function addLoadSite({ scripts, loader }: ParsedFile, output: Output, placers: Placer[]): number | undefined {
  if (scripts.length === 0 || (loader && placers.some(({ frozen }) => frozen.needsSoleScript))) return undefined;
  const site = output.newSite();
  for (const script of scripts) if (!script.perInstance) tickOnLoad(output, script.root, site);
  if (loader) {
    const { offset, tag } = loader;
    output.wrap({ start: offset, end: offset }, undefined, Layer.guard, `${tag}${atSite(site)};</script>`);
  }
  return site;
}

function emptiersAmong(mutants: Map<InstrumentedMutant, Mutation>): Map<Path, string> {
  const emptiers = [...mutants].filter(
    ([, { level, mutatorName }]) => level && (mutatorName === 'BlockStatement' || mutatorName === 'ArrowFunction'),
  );
  return new Map(emptiers.map(([{ id }, { path }]) => [path!, id]));
}
