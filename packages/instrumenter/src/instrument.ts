// Source text in; mutants and instrumented text out.
import type { Location, SourceFile } from '@faultline/api';
import { messageOf, SourceText } from '@faultline/plugin-kit';
import { languageOf, type Layout, layoutOf } from './formats/index.js';
import { idMaker } from './ids.js';
import { findMutations } from './mutators/index.js';
import { keepExportNames } from './placement/commonjs.js';
import { Frozen } from './placement/frozen.js';
import { hostOfBuiltIn } from './placement/hosts.js';
import { Output } from './placement/output.js';
import { Switches } from './placement/switches.js';
import { tickOnLoad } from './placement/ticks.js';
import { findImports } from './syntax/imports.js';
import { parseRegion, type Script } from './syntax/parse.js';
import { contains, type Span } from './syntax/tree.js';
import { withoutTypeChecks } from './type-checks.js';
import type { InstrumentedFile, InstrumentedMutant, InstrumentOptions } from './types.js';

export async function instrument(file: SourceFile, options: InstrumentOptions = {}): Promise<InstrumentedFile> {
  const { name, content } = file;
  const source = new SourceText(content);
  const base = { name, content, instrumented: content, mutants: [], siteCount: 0, ignoredRanges: [], warnings: [] };
  let scripts: Script[];
  try {
    const layout: Layout = await layoutOf(file, options);
    scripts = layout.regions.map((region) => parseRegion(source, region, options.mutator));
  } catch (error) {
    return { ...base, skipped: messageOf(error) };
  }
  if (scripts.length === 0) return base;
  const locate = ({ start, end }: Span): Location => ({ start: source.positionOf(start), end: source.positionOf(end) });
  const ranges = options.ranges?.map(({ start, end }) => ({
    start: source.offsetOf(start),
    end: source.offsetOf(end),
  }));
  const output = new Output(content, options.firstSite);
  const loadSite = output.newSite();
  const idOf = idMaker(name, content);
  const mutants: InstrumentedMutant[] = [];
  for (const script of scripts) {
    if (script.kind === 'program') tickOnLoad(output, script.root, loadSite);
    const frozen = new Frozen(script.paths, findImports(script.paths), languageOf(name) === 'vue');
    const switches = new Switches(output, script, frozen);
    const mutations = await findMutations(content, script, options.mutator?.level ?? 'standard');
    for (const mutation of mutations.sort((a, b) => a.start - b.start || b.end - a.end)) {
      const id = idOf(mutation);
      if (ranges && !ranges.some((range) => contains(range, mutation))) continue;
      const hosting = hostOfBuiltIn(content, script, mutation);
      const { mutatorName, replacement } = mutation;
      const placed = hosting && switches.add(mutation, hosting);
      mutants.push({ id, fileName: name, location: locate(mutation), mutatorName, replacement, switch: placed });
    }
    switches.finish();
    keepExportNames(output, script);
  }
  const text = output.render();
  const instrumented = options.disableTypeChecks === false ? text : withoutTypeChecks({ name, content: text });
  return { ...base, instrumented, mutants, loadSite, siteCount: output.siteCount };
}
