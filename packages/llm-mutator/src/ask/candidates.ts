// Reads the fenced blocks of a reply, each with its label and its explanation.

export interface Candidate {
  code: string;
  explanation: string;
  /** The number of the last label before it: 2 after "P2". */
  label?: number;
}

const OPENING = /^(?:[^`]*(?=`)|\s*)(?<fence>`{3,}|~{3,})(?<info>[^`]*)$/;
const LABEL = /^[\s#*_>`[(-]*(?:position\s+)?P(\d+)(?![\da-z])/i;
const END_WORD = /^\W*DONE\W*$/;
const MAX_EXPLANATION_LENGTH = 500;

/** A block that is never closed was cut off, and is left out. */
export function extractCandidates(reply: string): Candidate[] {
  const lines = withoutThoughts(reply).split(/\r\n|[\r\n]/);
  const blocks: { code: string; label?: number; prose: string[] }[] = [];
  let label: number | undefined;
  let prose: string[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index]!;
    const opening = OPENING.exec(line)?.groups;
    const labelled = LABEL.exec(line) ?? LABEL.exec(opening?.info?.trim().split(/\s/).at(-1) ?? '');
    if (labelled) [label, prose] = [Number(labelled[1]), []];
    if (!opening) {
      prose.push(line);
      continue;
    }
    const closing = lines.findIndex((other, at) => at > index && closes(other, opening.fence!));
    if (closing < 0) break;
    prose = [];
    blocks.push({ code: lines.slice(index + 1, closing).join('\n'), label, prose });
    index = closing;
  }
  return blocks.map(({ prose, ...block }) => ({ ...block, explanation: explanationIn(prose) }));
}

/** A reply that `extractCandidates` reads as these candidates. */
export function formatCandidates(candidates: readonly Candidate[]): string {
  return candidates.map(({ code, explanation }) => `${fenced(code)}\n${explanation}\n`).join('\n');
}

function fenced(code: string): string {
  let fence = '```';
  while (code.includes(fence)) fence += '`';
  return `${fence}\n${code}\n${fence}`;
}

function closes(line: string, fence: string): boolean {
  const mark = line.trim();
  return mark.length >= fence.length && mark === fence[0]!.repeat(mark.length);
}

/** A reasoning model drafts in `<think>`, whose opening tag some servers leave out. */
function withoutThoughts(reply: string): string {
  const isThinking = reply.trimStart().startsWith('<think>');
  const end = (isThinking ? /<\/think>/ : /^<\/think>/m).exec(reply);
  if (end) return reply.slice(end.index + end[0].length);
  return isThinking ? '' : reply;
}

/** The first paragraph, as one line of plain text. A line that ends in a colon introduces the next block. */
function explanationIn(prose: readonly string[]): string {
  const paragraph = prose
    .join('\n')
    .trim()
    .split(/\n\s*\n/)[0]!;
  return paragraph
    .split('\n')
    .filter((line) => !END_WORD.test(line) && !/:[\s*]*$/.test(line))
    .join(' ')
    .replace(/`{3,}|~{3,}/g, '')
    .replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ')
    .slice(0, MAX_EXPLANATION_LENGTH)
    .trim();
}
