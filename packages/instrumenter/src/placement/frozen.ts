// Finds code that some tool reads as text before it runs, or that runs where no switchboard is.
// Nothing is inserted into it, and its mutants are written into the file.
import type * as t from '@babel/types';
import { dottedName, labelOf, rootOf } from '../syntax/names.js';
import { child, closest, isCall, isField, isFunction, isMember, type Path } from '../syntax/tree.js';
import type { Imports } from '../syntax/imports.js';

/** Calls that a compiler moves or replaces. They stay what and where they are. */
const HOISTED = /^(jest|vi|vitest)\.(mock|unmock|deepUnmock|hoisted|enableAutomock|disableAutomock)($|\()/;
const VUE_MACROS = /^(define(Props|Emits|Model|Options|Slots|Page|PageMeta)|withDefaults)$/;
/** The same, but their arguments are ordinary code. */
const VUE_CALLS = /^defineExpose$/;
const LITERAL_ARGUMENTS = /^(import\.meta\.(glob\w*|hot\.accept|webpackContext)|require\.context)$/;
const LITERAL_SPECIFIER =
  /^(import|require|require\.resolve|import\.meta\.resolve|(jest|vi)\.(doMock|doUnmock|dontMock|unstable_mockModule|(require|import)(Actual|Mock)))$/;
const ANGULAR_SIGNALS = /^(input|model|output|outputFromObservable|(view|content)Child(ren)?)(\.required)?$/;
const MACRO_MODULE = /[./]macro(\.c?js)?$/;
const RUNS_ELSEWHERE =
  /\.(evaluate(All|Handle|OnNewDocument)?|\$\$?eval|addInitScript|waitForFunction|execute(Async)?Script)$/;

export class Frozen {
  /** For each frozen node, whether a change to it can show without the code being run. */
  readonly #zones = new Map<Path, { atBuild: boolean }>();
  readonly #pinned = new Set<Path>();
  readonly #sentNames = new Set<string>();

  constructor(
    paths: readonly Path[],
    private readonly imports: Imports,
    private readonly isVue: boolean,
  ) {
    for (const path of paths) this.#inspect(path);
    if (this.#sentNames.size === 0) return;
    for (const path of paths.filter(({ node }) => isFunction(node) && !('key' in node))) {
      const name = labelOf(path.node) ?? (path.key === 'init' ? labelOf(path.parent!.node) : undefined);
      if (name && this.#sentNames.has(name)) this.#zones.set(path, { atBuild: false });
    }
  }

  has(path: Path): boolean {
    return this.#zones.size > 0 && !!closest(path, (outer) => this.#zones.has(outer));
  }

  /** Whether this is or holds a call that must not move into a branch. */
  isPinned(path: Path): boolean {
    return this.#pinned.has(path);
  }

  actsAtBuild(path: Path): boolean {
    return this.isPinned(path) || !!closest(path, (outer) => !!this.#zones.get(outer)?.atBuild);
  }

  #freeze(...paths: (Path | undefined)[]): void {
    for (const path of paths) if (path) this.#zones.set(path, { atBuild: true });
  }

  #pin(call: Path): void {
    for (let path: Path | undefined = call; path; path = path.parent) this.#pinned.add(path);
  }

  #send(path: Path): void {
    if (path.node.type === 'Identifier') this.#sentNames.add(path.node.name);
    else if (isFunction(path.node)) this.#zones.set(path, { atBuild: false });
  }

  #isMacro(name: t.Node): boolean {
    const root = rootOf(name);
    return 'name' in root && MACRO_MODULE.test(this.imports.get(String(root.name)) ?? '');
  }

  #inspect(path: Path): void {
    const { node } = path;
    if (isCall(node) || node.type === 'NewExpression') this.#inspectCall(path, node);
    else if (node.type === 'Decorator' || node.type.endsWith('EnumDeclaration')) this.#freeze(path);
    else if (node.type === 'TaggedTemplateExpression' && this.#isMacro(node.tag)) this.#freeze(path);
    else if (node.type === 'JSXElement' && this.#isMacro(node.openingElement.name)) this.#freeze(path);
    else if (path.key === 'expressions' && path.parent!.node.type === 'TemplateLiteral') {
      // A tag gets the function itself.
      if (path.parent!.key !== 'quasi') this.#send(path);
    } else if (node.type === 'BinaryExpression' && node.operator === '+') {
      path.children.forEach((operand) => this.#send(operand));
    }
  }

  #inspectCall(path: Path, node: t.CallExpression | t.OptionalCallExpression | t.NewExpression): void {
    const name = dottedName(node.callee);
    const args = path.children.filter(({ key }) => key === 'arguments');
    if (HOISTED.test(name) || (this.isVue && VUE_MACROS.test(name))) {
      this.#freeze(path);
      this.#pin(path);
    } else if (this.isVue && VUE_CALLS.test(name)) this.#pin(path);
    else if (LITERAL_ARGUMENTS.test(name) || this.#isMacro(node.callee)) this.#freeze(path);
    else if (LITERAL_SPECIFIER.test(name) || isAssetUrl(node)) {
      if (/^(StringLiteral|TemplateLiteral|BinaryExpression)$/.test(args[0]?.node.type ?? '')) this.#freeze(args[0]);
    } else if (/^(Shared)?Worker$/.test(name) && args[0] && isAssetUrl(args[0].node)) this.#freeze(args[1]);
    else if (ANGULAR_SIGNALS.test(name) && this.imports.get(name.split('.')[0]!)?.startsWith('@angular/')) {
      const hasValue = /^(input|model|outputFromObservable)$/.test(name);
      if (isField(path.parent!.node)) this.#freeze(...args.slice(hasValue ? 1 : 0));
    } else if (args[0] && name === 'String') this.#send(args[0]);
    else if (RUNS_ELSEWHERE.test(name)) args.forEach((arg) => this.#send(arg));
    else if (name.endsWith('.toString') && isMember(node.callee)) this.#send(child(child(path, 'callee')!, 'object')!);
  }
}

/** `new URL('./a.png', import.meta.url)`, which bundlers follow. */
function isAssetUrl(node: t.Node): boolean {
  if (node.type !== 'NewExpression' || dottedName(node.callee) !== 'URL') return false;
  return !!node.arguments[1] && dottedName(node.arguments[1]) === 'import.meta.url';
}
