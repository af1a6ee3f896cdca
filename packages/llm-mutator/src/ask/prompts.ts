// Groups positions into requests, and words them.
import { optionsError } from '@faultline/plugin-kit';
import { variableAt } from '../code/names.js';
import { originalOf, type Position } from '../code/positions.js';
import { applyEdit, visitRange } from '../code/syntax.js';
import { contextLines, excerpt, functionAround } from './context.js';

export interface Prompt {
  /** Labelled P1, P2 and so on in the text. */
  positions: Position[];
  text: string;
}

export const SYSTEM_PROMPT = 'You plant realistic bugs in JavaScript and TypeScript, to find gaps in tests.';

export const TEMPLATE = `\`\`\`
{{code}}
\`\`\`
{{positions}}

For each position, give up to 3 substitutes for <PLACEHOLDER> that a programmer could write by mistake and that change behaviour: a wrong method, variable, argument or bound. Use only names in scope. Put each in its own block:

P1
\`\`\`
substitute only
\`\`\`
One short sentence on what goes wrong.`;

const PLACEHOLDER = '<PLACEHOLDER>';
const TAG = /\{\{\{?\s*([^{}]*?)\s*\}?\}\}/g;
/** Of a position's line, this much is quoted on each side of the placeholder. */
const FRAME_LENGTH = 80;

type Variables = Record<string, (positions: Position[]) => string>;

/** Positions overlap (a call in a condition), so the code stays whole and each is marked in a copy of its line. */
const FOR_MANY: Variables = {
  code: (positions) => excerpt(positions[0]!.file.source.text, contextLines(positions)),
  positions: (positions) => positions.map((position, index) => `P${index + 1} ${describe(position)}`).join('\n'),
  file: ([position]) => position!.file.name,
};

/** The variables of LLMorpheus's templates. */
const FOR_ONE: Variables = {
  code: ([position]) => codeWithPlaceholder(position!),
  orig: ([position]) => originalOf(position!),
  references: ([position]) => referencesOf(position!),
  file: FOR_MANY.file!,
};

/** A template without `{{positions}}` is asked about one position at a time. */
export function buildPrompts(positions: readonly Position[], template: string, positionsPerRequest: number): Prompt[] {
  const tags = [...template.matchAll(TAG)].map((match) => match[1]!);
  const isForMany = tags.includes('positions');
  const variables = isForMany ? FOR_MANY : FOR_ONE;
  const unknown = tags.find((tag) => !Object.hasOwn(variables, tag));
  if (unknown !== undefined || !tags.includes('code')) {
    const known = Object.keys(variables).map((name) => `{{${name}}}`);
    const fault = unknown === undefined ? 'lacks {{code}}' : `has the unknown tag {{${unknown}}}`;
    throw optionsError(`The file in llm.template ${fault}. It can use ${known.join(', ')}.`);
  }
  return group(positions, isForMany ? positionsPerRequest : 1).map((members) => ({
    positions: members,
    text: template.replace(TAG, (_, name: string) => variables[name]!(members)),
  }));
}

/** Keeps a function's positions in as few requests as can hold them, and lets small functions share one. */
function group(positions: readonly Position[], limit: number): Position[][] {
  const byFunction = new Map<object, Position[]>();
  for (const position of positions) {
    const key = functionAround(position) ?? position.file;
    if (byFunction.has(key)) byFunction.get(key)!.push(position);
    else byFunction.set(key, [position]);
  }
  const groups: Position[][] = [];
  for (const members of byFunction.values()) {
    const size = Math.ceil(members.length / Math.ceil(members.length / limit));
    for (let from = 0; from < members.length; from += size) {
      const part = members.slice(from, from + size);
      const last = groups.at(-1);
      if (last && last[0]!.file === part[0]!.file && last.length + part.length <= limit) last.push(...part);
      else groups.push(part);
    }
  }
  return groups;
}

function describe(position: Position): string {
  const { text } = position.file.source;
  const before = text
    .slice(Math.max(0, position.start - FRAME_LENGTH), position.start)
    .split(/[\r\n]/)
    .at(-1)!;
  const after = text.slice(position.end, position.end + FRAME_LENGTH).split(/[\r\n]/)[0]!;
  const original = originalOf(position).replace(/\s*[\r\n]\s*/g, ' ');
  return `\`${(before + PLACEHOLDER + after).trim()}\` was ${original ? `\`${original}\`` : 'empty'}`;
}

function codeWithPlaceholder(position: Position): string {
  const { source } = position.file;
  // The fragment's line breaks stay, so that the lines after it keep their numbers.
  const breaks = '\n'.repeat(source.positionOf(position.end).line - source.positionOf(position.start).line);
  const text = applyEdit(source.text, { ...position, text: PLACEHOLDER + breaks });
  return excerpt(text, contextLines([position]), PLACEHOLDER);
}

function referencesOf(position: Position): string {
  const names = new Set<string | undefined>();
  visitRange(position.file.tree, position, (path) => names.add(variableAt(path)));
  return [...names].filter(Boolean).join(', ');
}
