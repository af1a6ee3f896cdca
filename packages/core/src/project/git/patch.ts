// Reads the new side of git's patches, made with no context.

/** From 1, both ends included. */
export type Lines = readonly [first: number, last: number];

export const WHOLE: Lines = [1, Infinity];

const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** A file that has only lost lines is there with none. One that is deleted, or only renamed, is not. */
export function readPatch(patch: string): Map<string, Lines[]> {
  const changes = new Map<string, Lines[]>();
  // Every line of a file's own text has a sign before it, so none can pass for these.
  for (const section of `\n${patch}`.split('\ndiff --git ').slice(1)) {
    const [header = '', ...hunks] = section.split('\n@@ ');
    const text = /\n\+\+\+ ("?b\/[^\n]*?)\t?(?:\n|$)/.exec(header)?.[1];
    // Git takes UTF-16 for binary.
    const binary = /\nBinary files .* and ("?b\/.*) differ/.exec(header)?.[1];
    const lines = hunks.flatMap((hunk): Lines[] => {
      const [, first, count = '1'] = /\+(\d+)(?:,(\d+))?/.exec(hunk)!;
      return count === '0' ? [] : [[Number(first), Number(first) + Number(count) - 1]];
    });
    if (binary) changes.set(nameOf(binary), [WHOLE]);
    else if (text && hunks.length > 0) changes.set(nameOf(text), lines);
  }
  return changes;
}

function nameOf(shown: string): string {
  if (!shown.startsWith('"')) return shown.slice(2);
  return shown
    .slice(3, -1)
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
}
