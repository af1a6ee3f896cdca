// Finds code that some tool reads as text before it runs, or that runs where no switchboard is.
// Nothing is inserted into it, and its mutants are written into the file.
import type * as t from '@babel/types';
import type { Mutation } from '../mutators/mutation.js';
import type { Imports } from '../syntax/imports.js';
import { declaredNames, dottedName, rootOf } from '../syntax/names.js';
import type { Script } from '../syntax/parse.js';
import { textOf } from '../syntax/text.js';
import { closest, isCall, isField, isPlainKey, type Path, subtree, withoutCasts } from '../syntax/tree.js';
import { findSentFunctions } from './sent.js';

/** Calls that a compiler moves or replaces. They stay what and where they are. */
const HOISTED = /^(jest|vi|vitest)\.(mock|unmock|deepUnmock|hoisted|enableAutomock|disableAutomock)($|\()/;
const VUE_MACROS = /^(define(Props|Emits|Model|Options|Slots|Page|PageMeta)|withDefaults)$/;
/** The same, but their arguments are ordinary code. */
const VUE_CALLS = /^defineExpose$/;
const SVELTE_RUNES = /^\$(state|derived|props|bindable)(\.\w+)?$/;
const LITERAL_ARGUMENTS = /^(import\.meta\.(glob\w*|hot\.accept|webpackContext)|require\.context)$/;
const LITERAL_SPECIFIER =
  /^(import|require|require\.resolve|import\.meta\.resolve|(jest|vi)\.(doMock|doUnmock|dontMock|unstable_mockModule|(require|import)(Actual|Mock)))$/;
const ANGULAR_SIGNALS = /^(input|model|output|outputFromObservable|(view|content)Child(ren)?)(\.required)?$/;
const MACRO_MODULE = /[./]macro(\.c?js)?$/;
const COMPILED_QUERIES = /^((react-)?relay(-runtime|\/hooks)?|gatsby)$/;
const WORDS = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;

export class Frozen {
  /** Vue moves constants that its macros use out of `<script setup>`, but only where that is the one script. */
  needsSoleScript = false;

  /** For each frozen node, whether a change to it can show without the code being run. */
  readonly #zones = new Map<Path, { atBuild: boolean }>();
  readonly #pinned = new Set<Path>();
  readonly #initialisers = new Set<t.Node>();

  /** `format` is the file's extension. */
  constructor(
    private readonly text: string,
    private readonly script: Script,
    private readonly imports: Imports,
    private readonly format: string,
  ) {
    for (const path of findSentFunctions(script.paths)) this.#zones.set(path, { atBuild: false });
    for (const path of script.paths) this.#inspect(path);
  }

  has(path: Path): boolean {
    return this.#zones.size > 0 && !!closest(path, (outer) => this.#zones.has(outer));
  }

  /** Whether nothing may be put round this expression. */
  staysBare(path: Path): boolean {
    return this.has(path) || this.#pinned.has(path) || this.#initialisers.has(withoutCasts(path.node));
  }

  /** Whether a switch at `host` would fail to do what the mutant does when it is written in. */
  forbids(mutation: Mutation, host: Path): boolean {
    if (this.has(mutation.path!) || this.staysBare(host)) return true;
    return this.format === 'svelte' && this.#dropsTrigger(mutation);
  }

  actsAtBuild(path: Path): boolean {
    return this.#pinned.has(path) || !!closest(path, (outer) => !!this.#zones.get(outer)?.atBuild);
  }

  /** A `$:` statement runs again whenever a name in its text changes, and a switch keeps every name. */
  #dropsTrigger(mutation: Mutation): boolean {
    const reactive = closest(mutation.path, ({ node, depth }) => depth === 2 && node.type === 'LabeledStatement');
    if (!reactive) return false;
    const kept = new Set(mutation.replacement.match(WORDS));
    return namesIn(mutation.path!).some((name) => !kept.has(name) && textOf(this.text, mutation).includes(name));
  }

  #freeze(...paths: (Path | undefined)[]): void {
    for (const path of paths) if (path) this.#zones.set(path, { atBuild: true });
  }

  #pin(call: Path): void {
    for (let path: Path | undefined = call; path; path = path.parent) this.#pinned.add(path);
  }

  #isMacro(name: t.Node): boolean {
    const root = rootOf(name);
    if (!('name' in root)) return false;
    const specifier = this.imports.get(String(root.name)) ?? '';
    return MACRO_MODULE.test(specifier) || (root.name === 'graphql' && COMPILED_QUERIES.test(specifier));
  }

  #inspect(path: Path): void {
    const { node } = path;
    if (isCall(node) || node.type === 'NewExpression') this.#inspectCall(path, node);
    else if (node.type === 'Decorator' || node.type.endsWith('EnumDeclaration')) this.#freeze(path);
    else if (node.type === 'TaggedTemplateExpression' && this.#isMacro(node.tag)) this.#freeze(path);
    else if (node.type === 'JSXElement' && this.#isMacro(node.openingElement.name)) this.#freeze(path);
  }

  #inspectCall(path: Path, node: t.CallExpression | t.OptionalCallExpression | t.NewExpression): void {
    const name = dottedName(node.callee);
    const args = path.children.filter(({ key }) => key === 'arguments');
    if (HOISTED.test(name)) {
      this.#freeze(path);
      this.#pin(path);
    } else if (this.format === 'vue' && VUE_MACROS.test(name)) this.#freezeVueMacro(path);
    else if (this.format === 'vue' && VUE_CALLS.test(name)) this.#pin(path);
    else if (SVELTE_RUNES.test(name)) this.#initialisers.add(node);
    else if (LITERAL_ARGUMENTS.test(name) || this.#isMacro(node.callee)) this.#freeze(path);
    else if (LITERAL_SPECIFIER.test(name) || isAssetUrl(node)) {
      if (/^(StringLiteral|TemplateLiteral|BinaryExpression)$/.test(args[0]?.node.type ?? '')) this.#freeze(args[0]);
    } else if (/^(Shared)?Worker$/.test(name) && args[0] && isAssetUrl(args[0].node)) this.#freeze(args[1]);
    else if (ANGULAR_SIGNALS.test(name) && this.imports.get(name.split('.')[0]!)?.startsWith('@angular/')) {
      if (!isField(path.parent!.node)) return;
      this.#initialisers.add(node);
      this.#freeze(...args.slice(/^(input|model|outputFromObservable)$/.test(name) ? 1 : 0));
    }
  }

  #freezeVueMacro(call: Path): void {
    // The defaults in `const { size = 1 } = defineProps()` move with the call.
    const macro = call.parent!.node.type === 'VariableDeclarator' ? call.parent! : call;
    this.#freeze(macro);
    this.#pin(call);
    const used = namesIn(macro);
    for (const statement of this.script.root.children) {
      if (this.#pinned.has(statement) || !/^(Variable|TSEnum)Declaration$/.test(statement.node.type)) continue;
      if (!declaredNames(statement.node).some((name) => used.includes(name))) continue;
      this.#freeze(statement);
      this.needsSoleScript = true;
    }
  }
}

function namesIn(path: Path): string[] {
  return subtree(path).flatMap((inner) =>
    inner.node.type === 'Identifier' && (!inner.parent || !isPlainKey(inner)) ? inner.node.name : [],
  );
}

/** `new URL('./a.png', import.meta.url)`, which bundlers follow. */
function isAssetUrl(node: t.Node): boolean {
  if (node.type !== 'NewExpression' || dottedName(node.callee) !== 'URL') return false;
  return !!node.arguments[1] && dottedName(node.arguments[1]) === 'import.meta.url';
}
