// Mutants that are not built in: those of Mutator plugins, and those that a mutant source proposes.
import type { Mutator, ProposedMutant } from '@faultline/api';
import { messageOf, optionsError } from '@faultline/plugin-kit';
import { placeEdit } from './placement/edits.js';
import { reparse } from './placement/reparse.js';
import { type ParsedFile, placeIn, warn } from './read.js';
import { type BabelPath, babelPaths } from './syntax/babel-paths.js';
import type { Script } from './syntax/parse.js';
import { fitInPlace, locate, spanAt, textOf } from './syntax/text.js';
import { contains, type Path } from './syntax/tree.js';
import type { InstrumentOptions } from './types.js';
import type { Mutation } from './mutators/mutation.js';

/** One that does not parse where it stands is left out, with a warning. */
export function findForeignMutations(file: ParsedFile, options: InstrumentOptions): Mutation[] {
  const mutators = options.builtIn === false ? [] : Object.entries(options.mutators ?? {});
  const mutations = [
    ...mutators.flatMap(([name, mutator]) => file.scripts.flatMap((script) => ofPlugin(file, script, name, mutator))),
    ...(options.proposed ?? []).flatMap((proposal) => ofProposal(file, proposal)),
  ];
  return mutations.flatMap((mutation) => {
    try {
      return { ...mutation, ...(mutation.script && placeEdit(file.content, mutation.script, mutation)) };
    } catch (error) {
      const cause = messageOf(error).replace(/\.? \(\d+:\d+\)$/, '');
      warn(file, mutation, `Left out a mutant of ${mutation.mutatorName}, which does not parse here: ${cause}.`);
      return [];
    }
  });
}

function ofProposal(file: ParsedFile, { location, mutatorName, replacement, description }: ProposedMutant): Mutation[] {
  const span = spanAt(file.source, location);
  const found = locate(file.source, span);
  const exists = (['start', 'end'] as const).every(
    (edge) => found[edge].line === location[edge].line && found[edge].column === location[edge].column,
  );
  if (!exists || !contains({ start: 0, end: file.content.length }, span) || span.start > span.end) {
    file.warnings.push({ location, message: `Left out a mutant of ${mutatorName}: the file has no such place.` });
    return [];
  }
  const script = file.scripts.find((candidate) => contains(candidate, span));
  return [{ ...span, script, mutatorName, replacement, description }];
}

function ofPlugin(file: ParsedFile, script: Script, mutatorName: string, mutator: Mutator): Mutation[] {
  const mutate = (path: Path, babelPath: BabelPath): Set<string> => {
    try {
      const result = mutator.mutate(babelPath, { name: file.name, content: file.content }) ?? [];
      const codes = typeof result === 'string' ? [result] : [...result];
      if (codes.some((code) => typeof code !== 'string')) throw new Error('it must yield source text, as strings.');
      return new Set(codes.filter((code) => code !== textOf(file.content, path)));
    } catch (error) {
      throw optionsError(`The Mutator plugin "${mutatorName}" failed at ${placeIn(file, path)}: ${messageOf(error)}`);
    }
  };
  return [...babelPaths(file.content, script)].flatMap(([path, babelPath]) =>
    [...mutate(path, babelPath)].map((code) => {
      const replacement = babelPath.isExpression() ? asOperand(file.content, script, path, code) : code;
      return { start: path.start, end: path.end, script, mutatorName, replacement };
    }),
  );
}

/** The code, in parentheses where it would otherwise group differently with its neighbours or not parse. */
function asOperand(text: string, script: Script, path: Path, code: string): string {
  const forms = [code, `(${code})`].map((form) => fitInPlace(text, path, form));
  const standsAlone = (replacement: string): boolean => {
    try {
      return reparse(text, script, path, { start: path.start, end: path.end, replacement }).pairs[0]!.before === path;
    } catch {
      return false;
    }
  };
  return forms.find(standsAlone) ?? forms[0]!;
}
