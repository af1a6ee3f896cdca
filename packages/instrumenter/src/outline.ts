// Cuts a file into the bodies of its functions, and has each tell when it is entered. A run that never enters a body
// does the same whatever is in it, so what can act without being entered is left in the text round it.
import { hash } from 'node:crypto';
import type * as t from '@babel/types';
import { languageOf } from './formats/index.js';
import type { Mutation } from './mutators/mutation.js';
import { onEntry, type Output } from './placement/output.js';
import type { Placer } from './placement/placer.js';
import { bodyOf, evaluateInside, interiorOf } from './placement/ticks.js';
import type { ParsedFile } from './read.js';
import { findImports } from './syntax/imports.js';
import { dottedName } from './syntax/names.js';
import { isTypeScript, type Script } from './syntax/parse.js';
import { closest, isFunction, isMember, isPlainKey, type Path, type Span } from './syntax/tree.js';
import type { InstrumentedMutant, Outline } from './types.js';

const PLAIN_SCRIPT = /^[cm]?[jt]sx?$/;
const EXPORTS = /^(module\.)?exports\b/;

interface Piece extends Span {
  name: string;
  /** The bodies that are cut out of it, in order of place. */
  inner: Piece[];
}

/** Also sets the `place` of each mutant. Nothing for a component, whose compiler reads every function. */
export function addOutline(
  file: ParsedFile,
  output: Output,
  placer: Placer | undefined,
  mutants: ReadonlyMap<InstrumentedMutant, Mutation>,
): Outline | undefined {
  const { name, content, source } = file;
  if (!placer || !PLAIN_SCRIPT.test(languageOf(name)) || /\.svelte\.\w+$/.test(name)) return undefined;
  const top: Piece = { name: `${name}#`, start: 0, end: content.length, inner: [] };
  const pieces = new Map<Path | undefined, Piece>();
  const ownerOf = (path: Path | undefined): Piece => pieces.get(closest(path, (outer) => pieces.has(outer))) ?? top;
  for (const body of separableBodies(placer)) {
    const owner = ownerOf(body);
    const { start, end } = body.node.type === 'BlockStatement' ? interiorOf(body) : body;
    const piece = { name: `${owner.name}${owner === top ? '' : '.'}${owner.inner.length}`, start, end, inner: [] };
    owner.inner.push(piece);
    pieces.set(body, piece);
  }

  const ownText = ({ start, end, inner }: Piece): string[] =>
    [...inner, { start: end }].map((next, at) => content.slice(inner[at - 1]?.end ?? start, next.start));
  const offsetIn = ({ start, inner }: Piece, offset: number): number =>
    inner.reduce((rest, cut) => (cut.end <= offset ? rest - (cut.end - cut.start) : rest), offset - start);
  const hosts = placer.hostsBySite;
  for (const [mutant, mutation] of mutants) {
    const host = hosts.get(mutant.switch?.site);
    const owner = ownerOf(host ?? mutation.path);
    mutant.place = {
      body: owner === top ? undefined : owner.name,
      offset: offsetIn(owner, mutation.start),
      // The copies of functions in a switch tell of no entry.
      host: host && digestOf([content.slice(host.start, host.end), mutation.end - mutation.start]),
    };
  }

  const bodies = [...pieces].map(([body, piece]) => {
    const site = output.newSite();
    evaluateInside(output, body!, onEntry(site));
    return { name: piece.name, site, digest: digestOf(ownText(piece)) };
  });
  return {
    digest: digestOf([ownText(top), usedImports(placer.script)]),
    layout: digestOf([...pieces.values()].map(({ end }) => source.positionOf(end))),
    bodies,
  };
}

/** In order of place. */
function separableBodies({ script, frozen }: Placer): Path[] {
  const bound = new Set<Path>();
  for (const path of script.paths) {
    if (!frozen.actsAtBuild(path) && !namesExport(path.node)) continue;
    for (let outer: Path | undefined = path; outer && !bound.has(outer); outer = outer.parent) bound.add(outer);
  }
  return script.paths
    .filter((path) => isFunction(path.node) && !frozen.has(path))
    .map(bodyOf)
    .filter((body) => !bound.has(body))
    .sort((a, b) => a.start - b.start);
}

/** Node finds the names that a CommonJS file exports in its text. */
function namesExport(node: t.Node): boolean {
  if (node.type === 'AssignmentExpression') return isMember(node.left) && EXPORTS.test(dottedName(node.left));
  if (node.type !== 'CallExpression' || dottedName(node.callee) !== 'Object.defineProperty') return false;
  return node.arguments[0] !== undefined && EXPORTS.test(dottedName(node.arguments[0]));
}

/** TypeScript drops an import that no code uses, so that its module is not loaded here. */
function usedImports({ paths, language }: Script): string[] {
  if (!isTypeScript(language)) return [];
  const imports = findImports(paths.filter(({ depth }) => depth === 2));
  const isUse = (path: Path): boolean =>
    !isPlainKey(path) && !/^(Import\w*Specifier|TSImportEqualsDeclaration)$/.test(path.parent!.node.type);
  const used = paths.flatMap((path) => {
    const specifier = /^(JSX)?Identifier$/.test(path.node.type) && imports.get((path.node as t.Identifier).name);
    return specifier && isUse(path) ? specifier : [];
  });
  return [...new Set(used)].sort();
}

/** Git changes line ends from one machine to the next. */
function digestOf(value: unknown): string {
  return hash('sha1', JSON.stringify(value, withoutReturns), 'base64url');
}

function withoutReturns(_: string, value: unknown): unknown {
  return typeof value === 'string' ? value.replaceAll('\r\n', '\n') : value;
}
