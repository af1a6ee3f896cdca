// Finds the code that rules and Ignore plugins ignore.
import type { Ignorer } from '@faultline/api';
import { messageOf, optionsError } from '@faultline/plugin-kit';
import { type ParsedFile, placeIn } from '../read.js';
import { babelPaths } from '../syntax/babel-paths.js';
import type { Script } from '../syntax/parse.js';
import { textOf } from '../syntax/text.js';
import { contains, innermost, type Path, type Span, spanOf } from '../syntax/tree.js';
import type { InstrumentOptions } from '../types.js';
import { PRESETS } from './presets.js';
import { type CompiledRule, compileRule } from './rules.js';

/** It applies to the mutants that lie within it. */
export interface Zone extends Span {
  reason: string;
  /** Absent: all. */
  mutators?: string[];
}

export function findZones(file: ParsedFile, { ignorers = [], ignoreRules = [] }: InstrumentOptions): Zone[] {
  const rules = ignoreRules
    .flatMap((given, index) =>
      (typeof given === 'string' ? PRESETS.get(given)! : [given]).map((rule) =>
        compileRule(rule, `ignoreRules[${index}]`),
      ),
    )
    .filter((rule) => rule.coversFile(file.name));
  return file.scripts.flatMap((script) => [
    ...ignorers.flatMap((ignorer) => zonesOfPlugin(file, script, ignorer)),
    ...rules.flatMap((rule) => zonesOfRule(file, script, rule)),
  ]);
}

function ask<Answer>(who: string, file: ParsedFile, path: Path, question: () => Answer): Answer {
  try {
    return question();
  } catch (error) {
    throw optionsError(`${who} failed on the ${path.node.type} at ${placeIn(file, path)}: ${messageOf(error)}`);
  }
}

function zonesOfPlugin(file: ParsedFile, script: Script, ignorer: Ignorer): Zone[] {
  const zones: Zone[] = [];
  for (const [path, babelPath] of babelPaths(file.content, script)) {
    if (zones.length > 0 && contains(zones.at(-1)!, path)) continue;
    const reason = ask('An Ignore plugin', file, path, () => ignorer.shouldIgnore(babelPath));
    if (reason) zones.push({ start: path.start, end: path.end, reason: String(reason) });
  }
  return zones;
}

function zonesOfRule(file: ParsedFile, script: Script, rule: CompiledRule): Zone[] {
  const { code, test, mutators } = rule;
  const zone = ({ start, end }: Span, reason = rule.reason): Zone => ({ start, end, reason, mutators });
  if (rule.conditions.length === 0 && !test) {
    return code ? matchesOf(file.content, script, code).map((span) => zone(span)) : [zone(script)];
  }
  const conditions = rule.conditions.map((condition) => condition(script.root.node));
  return script.paths.flatMap((path) => {
    if (!conditions.every((holds) => holds(path.node))) return [];
    if (code && textOf(file.content, path).search(code) < 0) return [];
    const babelPath = test && babelPaths(file.content, script).get(path);
    const answer = !test || (babelPath && ask('The "test" of an ignore rule', file, path, () => test(babelPath)));
    return answer ? zone(withStatement(path), typeof answer === 'string' ? answer : undefined) : [];
  });
}

/** An expression that is all of its statement takes the statement along, and so the mutant that removes it. */
function withStatement(path: Path): Path {
  let outer = path.parent;
  if (outer?.node.type === 'AwaitExpression') outer = outer.parent;
  return outer?.node.type === 'ExpressionStatement' ? outer : path;
}

/** Each match, widened to the smallest node that holds it, unless that is a whole list of statements. */
function matchesOf(text: string, script: Script, pattern: RegExp): Span[] {
  return [...textOf(text, script).matchAll(pattern)].flatMap(({ 0: match, index }) => {
    const start = script.start + index + match.length - match.trimStart().length;
    const span = { start, end: start + match.trim().length };
    if (span.end === start || script.comments.some((comment) => contains(spanOf(comment), span))) return [];
    const holder = innermost(script.root, span);
    return /^(Program|BlockStatement|ClassBody)$/.test(holder.node.type) ? span : withStatement(holder);
  });
}
