// The mutator of regular expressions. It makes the changes of weapon-regex's first level, as StrykerJS does,
// without that library, which takes longer to load than most projects take to instrument.
import type { BuiltInMutator } from './mutator.js';

/** A token is an escape, the opening of a group or class, a quantifier, or any other character. */
const TOKEN = /\\[^]|\(\?(<?[=!])?|\[\^?|([*+?]|\{\d+(,\d*)?\})\??|[^]/g;
/** With the `u` or `v` flag, some escapes take an argument in braces. */
const UNICODE_TOKEN = new RegExp(String.raw`\\[pPu]\{[^}]*\}|${TOKEN.source}`, 'g');

/** What a token becomes, if it has a mutant. */
function mutateToken(token: string, inClass: boolean): string | undefined {
  if (/^\\([dswv]$|p\{)/.test(token)) return `\\${token[1]!.toUpperCase()}${token.slice(2)}`;
  if (/^\\([DSWV]$|P\{)/.test(token)) return `\\${token[1]!.toLowerCase()}${token.slice(2)}`;
  if (inClass) return undefined;
  if (token[0] === '[') return token === '[' ? '[^' : '[';
  if (/^\(.*[=!]$/.test(token)) return token.slice(0, -1) + (token.endsWith('=') ? '!' : '=');
  return /^([$^*+?]|\{\d)/.test(token) ? '' : undefined;
}

function isLegal(pattern: string, flags: string): boolean {
  try {
    new RegExp(pattern, flags);
    return pattern !== '';
  } catch {
    return false;
  }
}

function mutatePattern(pattern: string, flags = ''): string[] {
  if (!isLegal(pattern, flags)) return [];
  const mutants: string[] = [];
  let depth = 0;
  for (const { 0: token, index } of pattern.matchAll(/[uv]/.test(flags) ? UNICODE_TOKEN : TOKEN)) {
    const opens = token[0] === '[' && (depth === 0 || flags.includes('v'));
    const change = mutateToken(token, depth > 0 && !opens);
    if (change !== undefined) mutants.push(pattern.slice(0, index) + change + pattern.slice(index + token.length));
    if (opens) depth++;
    else if (token === ']' && depth > 0) depth--;
  }
  return mutants.filter((mutant) => isLegal(mutant, flags));
}

export const Regex: BuiltInMutator = {
  RegExpLiteral: ({ node }) => mutatePattern(node.pattern, node.flags).map((pattern) => `/${pattern}/${node.flags}`),
  StringLiteral({ node, parent }) {
    const call = parent?.node;
    if (call?.type !== 'NewExpression' || call.arguments[0] !== node) return [];
    if (call.callee.type !== 'Identifier' || call.callee.name !== 'RegExp') return [];
    const flags = call.arguments[1]?.type === 'StringLiteral' ? call.arguments[1].value : undefined;
    // A bare closing tag would end the script of a page or component.
    return mutatePattern(node.value, flags).map((pattern) => JSON.stringify(pattern).replace(/<(?=\/script)/gi, '<\\'));
  },
};
