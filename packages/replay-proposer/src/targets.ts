// What the code round a mutant suggests as input: its constants, the keys that it reads, and what its patterns match.
import type * as t from '@babel/types';
import { isFunction, traverseFast } from '@babel/types';
import type { Survivor } from '@faultline/api';
import { SourceText } from '@faultline/plugin-kit';
import RandExp from 'randexp';
import { Random } from './replayer/random.js';
import type { Target } from './replayer/scenario.js';
import { treeOf } from './syntax.js';

const NEAREST = { constants: 24, keys: 10 };
const TEXTS = { drawn: 150, kept: 8, longest: 20 };

type Placed<Item> = [offset: number, item: Item][];

/** For a mutant that has no switch. No call reaches it, so it shows only in a run of its own. */
const NO_SWITCH = { site: -1, choice: 0 };

export function targetsOf(survivors: readonly Survivor[]): Target[] {
  const byFile = new Map(survivors.map(({ fileName, source }) => [fileName, source]));
  return [...byFile].flatMap(([name, content]) => {
    const text = new SourceText(content);
    const { constants, keys, patterns, functions } = materialIn(treeOf({ name, content }));
    return survivors.flatMap(
      ({ id, fileName, location, replacement, static: isStatic, switch: place = NO_SWITCH }): Target[] => {
        if (fileName !== name) return [];
        const offset = text.offsetOf(location.start);
        const original = patterns.find(
          ([start, { end }]) => start === offset && end === text.offsetOf(location.end),
        )?.[1];
        const pattern = original && disagreementsOf(original, replacement);
        return [
          {
            id,
            ...place,
            needsOwnRun:
              isStatic || place === NO_SWITCH || !functions.some(({ start, end }) => start! < offset && offset < end!),
            constants: nearest(constants, offset, NEAREST.constants),
            keys: nearest(keys, offset, NEAREST.keys),
            pattern,
          },
        ];
      },
    );
  });
}

function materialIn(tree: t.File | undefined): {
  constants: Placed<string | number>;
  keys: Placed<string>;
  patterns: Placed<t.RegExpLiteral>;
  functions: t.Node[];
} {
  const found: ReturnType<typeof materialIn> = { constants: [], keys: [], patterns: [], functions: [] };
  const callees = new Set<t.Node>();
  traverseFast(tree, (node) => {
    const at = node.start!;
    if (isFunction(node)) found.functions.push(node);
    if (node.type === 'CallExpression') callees.add(node.callee);
    if (node.type === 'NumericLiteral' || (node.type === 'StringLiteral' && node.value.length < 40))
      found.constants.push([at, node.value]);
    // Code that scans text compares the codes of characters.
    if (node.type === 'NumericLiteral' && node.value > 31 && node.value < 127)
      found.constants.push([at, String.fromCharCode(node.value)]);
    if (node.type === 'RegExpLiteral') found.patterns.push([at, node]);
    const isRead = (node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression') && !callees.has(node);
    const key =
      isRead && !node.computed
        ? node.property
        : node.type === 'ObjectProperty' && node.shorthand
          ? node.key
          : undefined;
    if (key?.type === 'Identifier' && !key.name.startsWith('_')) found.keys.push([key.start!, key.name]);
  });
  return found;
}

function nearest<Item>(placed: Placed<Item>, offset: number, count: number): Item[] {
  const sorted = placed.toSorted(([a], [b]) => Math.abs(a - offset) - Math.abs(b - offset));
  return [...new Set(sorted.map(([, item]) => item))].slice(0, count);
}

function disagreementsOf({ pattern: source, flags }: t.RegExpLiteral, replacement: string): Target['pattern'] {
  const random = new Random(1);
  try {
    const [, other, otherFlags] = /^\/(.*)\/(\w*)$/s.exec(replacement)!;
    const both = [new RegExp(source, flags.replace(/[gy]/g, '')), new RegExp(other!, otherFlags!.replace(/[gy]/g, ''))];
    const drawn = both.flatMap((pattern) => {
      // What must follow a match belongs in the text too.
      const generator = Object.assign(new RandExp(pattern.source.replaceAll('(?=', '(?:')), { max: 2 });
      generator.randInt = (least, most): number => least + random.below(most - least + 1);
      return Array.from({ length: TEXTS.drawn }, () => generator.gen());
    });
    const texts = [...new Set(drawn.flatMap((text) => [text, `x${text}`, `${text}x`, `1${text}`, `${text}1`]))]
      .filter((text) => text.length <= TEXTS.longest)
      .filter((text) => new Set(both.map((pattern) => JSON.stringify(pattern.exec(text)))).size > 1);
    const oddness = (text: string): number => text.length + 5 * text.replace(/[\w.+#%-]/g, '').length;
    // A text that only one of them matches at all is the likelier to show.
    const isSplit = (text: string): number => Number(both[0]!.test(text) !== both[1]!.test(text));
    return {
      source,
      flags,
      texts: texts.sort((a, b) => isSplit(b) - isSplit(a) || oddness(a) - oddness(b)).slice(0, TEXTS.kept),
    };
  } catch {
    // The generator does not know all of today's syntax.
    return undefined;
  }
}
