// The `mutants-file` mutant source: exactly the mutants of a `mutants.json` in LLMorpheus's format.
import path from 'node:path';
import * as t from '@babel/types';
import type { FaultlineOptions, Logger, MutantSourceContext, ProposedMutant, SourceFile } from '@faultline/api';
import { optionsError, readJson, SourceText } from '@faultline/plugin-kit';
import { Site, statementAround } from './code/site.js';
import { locationOf, nodesAround, parseFile, rangeOf, sameRange, type Edit, type ParsedFile } from './code/syntax.js';
import {
  describeChange,
  fileNamed,
  isSpan,
  listProblems,
  placeOf,
  quoted,
  rangeHolding,
  type MutantEntry,
} from './recording/layout.js';

const MUTATOR_NAME = 'Precomputed';

export function proposeFromFile(
  context: MutantSourceContext,
  { root, mutantsFile }: FaultlineOptions,
  logger: Logger,
): ProposedMutant[] {
  if (!mutantsFile) throw optionsError('The mutants-file source needs a file. Pass --mutantsFile <file>.');
  const entries = readJson(path.resolve(root, mutantsFile));
  if (!Array.isArray(entries)) {
    throw optionsError(`${mutantsFile} is not a list of mutants. Pass the mutants.json of a recording as mutantsFile.`);
  }
  const targets = new Map(context.files.map((file) => [file.name, new Target(file)]));
  const mutants: ProposedMutant[] = [];
  const problems: string[] = [];
  const elsewhere = new Map<string, number>();
  entries.forEach((entry: unknown, index) => {
    const outcome = isEntry(entry)
      ? fileNamed(targets, root, entry.file)?.mutantOf(entry)
      : 'it needs file, startLine, startColumn, endLine, endColumn, originalCode and replacement';
    if (typeof outcome === 'string') problems.push(`entry ${index + 1}, ${outcome}`);
    else if (outcome) mutants.push(outcome);
    else if (isEntry(entry)) elsewhere.set(entry.file, (elsewhere.get(entry.file) ?? 0) + 1);
  });
  for (const [file, count] of elsewhere) problems.push(`${count} in ${file}, which is not among the files to mutate`);

  if (problems.length === 0) return mutants;
  const message =
    `${entries.length - mutants.length} of the ${entries.length} entries of ${mutantsFile} cannot be tested. ` +
    `Check \`mutate\`, or generate the file again from this source.${listProblems(problems, logger)}`;
  // With nothing left to test, a gate would pass unseen. A run that is limited to other files is no such case.
  if (mutants.length === 0 && elsewhere.size === 0) throw optionsError(message);
  logger.warn('%s', message);
  return mutants;
}

function isEntry(value: unknown): value is MutantEntry {
  if (!isSpan(value)) return false;
  const { file, originalCode, replacement } = value as MutantEntry;
  return [file, originalCode, replacement].every((field) => typeof field === 'string');
}

class Target {
  readonly #file: SourceFile;
  readonly #sites = new Map<t.Node, Site>();
  #source?: SourceText;
  #parsed?: ParsedFile | null;

  constructor(file: SourceFile) {
    this.#file = file;
  }

  /** The mutant, or why there is none. */
  mutantOf(entry: MutantEntry): ProposedMutant | string {
    const { name, content } = this.#file;
    const source = (this.#source ??= new SourceText(content));
    const range = rangeHolding(source, entry, entry.originalCode);
    if (!range) return describeChange(source, name, entry, entry.originalCode);
    if (entry.replacement.includes('\uFFFD') && !entry.originalCode.includes('\uFFFD')) {
      return `${placeOf(name, entry)}: its replacement is not in UTF-8`;
    }
    const edit = this.#place({ ...range, text: entry.replacement });
    if (!edit) return `${placeOf(name, entry)}: ${quoted(entry.replacement)} does not parse there`;
    const description = [entry.explanation, entry.reason].find((text) => text && typeof text === 'string');
    return {
      fileName: name,
      location: locationOf(source, range),
      mutatorName: MUTATOR_NAME,
      replacement: edit.text,
      ...(description && { description }),
    };
  }

  /** An expression in the place of an expression stays one, as in LLMorpheus. Other text is written as it is. */
  #place(edit: Edit): Edit | undefined {
    const parsed = this.#parse();
    // A component or a page is left to the instrumenter, which knows its format.
    if (!parsed) return edit;
    const statement = statementAround(parsed.tree, edit);
    const site = this.#sites.get(statement) ?? new Site(parsed, statement);
    this.#sites.set(statement, site);
    const [node] = nodesAround(parsed.tree, edit);
    const isExpression = t.isExpression(node) && sameRange(rangeOf(node), edit);
    return ((isExpression && site.place(edit)) || site.write(edit))?.edit;
  }

  #parse(): ParsedFile | null {
    try {
      if (this.#parsed === undefined) this.#parsed = parseFile(this.#file);
    } catch {
      this.#parsed = null;
    }
    return this.#parsed;
  }
}
