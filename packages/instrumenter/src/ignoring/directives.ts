// What the comments of a file add up to: of those that apply to a mutant, the last one decides.
import type { Mutation } from '../mutators/mutation.js';
import { type ParsedFile, warn } from '../read.js';
import type { Span } from '../syntax/tree.js';
import type { Directive } from './comments.js';

const ALL = 'all';

export function isAmong(names: readonly string[], name: string): boolean {
  return names.some((other) => other.toLowerCase() === name.toLowerCase());
}

function covers({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset < end;
}

function applies(directive: Directive, { start, mutatorName }: Mutation): boolean {
  return covers(directive, start) && (isAmong(directive.names, ALL) || isAmong(directive.names, mutatorName));
}

export function reasonByComment(directives: readonly Directive[], mutation: Mutation): string | undefined {
  return directives.findLast((directive) => applies(directive, mutation))?.reason;
}

/** The stretches in which every mutator is disabled. */
export function disabledSpans(directives: readonly Directive[]): Span[] {
  const edges = [...new Set(directives.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  const spans: Span[] = [];
  edges.forEach((start, index) => {
    const last = directives.findLast(
      (directive) => covers(directive, start) && (directive.reason === undefined || isAmong(directive.names, ALL)),
    );
    if (last?.reason === undefined) return;
    const end = edges[index + 1]!;
    if (spans.at(-1)?.end === start) spans.at(-1)!.end = end;
    else spans.push({ start, end });
  });
  return spans;
}

/** `mutations` are those of all levels and ranges, so that a narrower run does not make a comment look needless. */
export function checkDirectives(
  file: ParsedFile,
  directives: readonly Directive[],
  mutations: readonly Mutation[],
  mutatorNames: readonly string[],
): void {
  for (const directive of directives) {
    const unknown = directive.names.filter((name) => !isAmong([ALL, ...mutatorNames], name));
    for (const name of unknown) {
      const cure = `Use "${ALL}" or one of ${mutatorNames.join(', ')}. A reason goes after a colon.`;
      warn(file, directive.comment, `There is no mutator "${name}". ${cure}`);
    }
    if (unknown.length > 0 || directive.reason === undefined) continue;
    if (!mutations.some((mutation) => applies(directive, mutation))) {
      warn(
        file,
        directive.comment,
        'This comment ignores no mutant. Move it to where the mutant starts, or remove it.',
      );
    }
  }
}
