// How a test file is written, and so how a new test in it should be.
import type * as t from '@babel/types';
import type { ProjectTestFile } from '@faultline/api';
import { sourceOf } from './roots.js';
import { isTypeScript, traverse } from './syntax.js';

export type Assertions = 'expect' | 'jasmine' | 'chai' | 'assert' | 'ava';

export interface Style {
  runner: string;
  isTypeScript: boolean;
  quote: string;
  semicolon: string;
  indent: string;
  declaration: 'const' | 'var';
  usesArrows: boolean;
  /** The function that declares a test. */
  test: string;
  assertions: Assertions;
  /** The expression that the assertions start with, such as `expect` or `t.assert`. */
  asserter: string;
  /** What a new test needs, and the file lacks. */
  imports: string[];
  /** The names that the file declares at its top. */
  names: Set<string>;
  /** An import for the file's module system. `binding` is a name, or names in braces. */
  importOf(binding: string | undefined, specifier: string): string;
}

/** For each runner, where its functions come from, if they are not always global. */
const FRAMEWORKS: Record<string, { module?: string; assertions: Assertions }> = {
  mocha: { assertions: 'assert' },
  jasmine: { assertions: 'jasmine' },
  jest: { module: '@jest/globals', assertions: 'expect' },
  vitest: { module: 'vitest', assertions: 'expect' },
  bun: { module: 'bun:test', assertions: 'expect' },
  'node-test': { module: 'node:test', assertions: 'assert' },
  ava: { module: 'ava', assertions: 'ava' },
};

export const RUNNERS = Object.keys(FRAMEWORKS);

export function styleOf({ name, content, runner }: ProjectTestFile, tree: t.File): Style {
  const votes = { quote: 0, semicolon: 0, declaration: 0, arrows: 0, it: 0 };
  const vote = (topic: keyof typeof votes, isFor: boolean): void => void (votes[topic] += isFor ? 1 : -1);
  const sources = new Map<string, string | undefined>();
  const globals = new Set<string>();
  traverse(tree, {
    Program({ scope }) {
      for (const [bound, binding] of Object.entries(scope.bindings)) sources.set(bound, sourceOf(binding));
    },
    StringLiteral: ({ node }) => vote('quote', content[node.start!] === '"'),
    ExpressionStatement: ({ node }) => vote('semicolon', content[node.end! - 1] === ';'),
    VariableDeclaration: ({ node }) => vote('declaration', node.kind === 'var'),
    CallExpression({ node: { callee, arguments: given }, scope }) {
      const start = callee.type === 'MemberExpression' ? callee.object : callee;
      if (start.type !== 'Identifier') return;
      const isGlobal = !scope.getBinding(start.name);
      if (isGlobal) globals.add(start.name);
      if (!/^(it|test)$/.test(start.name) || (!isGlobal && !sources.get(start.name))) return;
      vote('it', start.name === 'it');
      vote('arrows', given[1]?.type !== 'FunctionExpression');
    },
  });

  const quote = votes.quote > 0 ? '"' : "'";
  const semicolon = votes.semicolon >= 0 ? ';' : '';
  const declaration = votes.declaration > 0 ? 'var' : 'const';
  const isModule = tree.program.sourceType === 'module' || /\.m[jt]s$/.test(name);
  const importOf: Style['importOf'] = (binding, specifier) => {
    const from = quote + specifier + quote;
    if (!binding) return (isModule ? `import ${from}` : `require(${from})`) + semicolon;
    return (isModule ? `import ${binding} from ${from}` : `${declaration} ${binding} = require(${from})`) + semicolon;
  };
  const framework = FRAMEWORKS[runner]!;
  const imports: string[] = [];
  const isAtHand = (wanted: string): boolean => globals.has(wanted) || sources.get(wanted) !== undefined;
  const fromFramework = (wanted: string): string => {
    const isImported = [...sources.values()].includes(framework.module ?? '');
    if (!isAtHand(wanted) && isImported) imports.push(importOf(`{ ${wanted} }`, framework.module!));
    return wanted;
  };
  const boundTo = (pattern: RegExp): string[] =>
    [...sources].flatMap(([bound, source]) => (pattern.test(source ?? '') ? bound : []));

  const test =
    runner === 'ava'
      ? (boundTo(/^ava$/)[0] ?? 'test')
      : fromFramework(votes.it >= 0 && (isAtHand('it') || !isAtHand('test')) ? 'it' : 'test');
  const chooseAssertions = (): [Assertions, string] => {
    if (framework.assertions === 'ava') return ['ava', 't'];
    if (runner !== 'vitest' && boundTo(/^chai$/).includes('expect')) return ['chai', 'expect'];
    if (framework.assertions !== 'assert') return [framework.assertions, fromFramework('expect')];
    if (boundTo(/^(node:)?assert(\/strict)?$/).includes('assert')) return ['assert', 'assert'];
    if (runner === 'node-test' && /\bt\.assert\./.test(content)) return ['assert', 't.assert'];
    const bound = isAtHand('assert') || sources.has('assert') ? 'nodeAssert' : 'assert';
    imports.push(importOf(bound, 'node:assert'));
    return ['assert', bound];
  };
  const [assertions, asserter] = chooseAssertions();
  return {
    runner,
    isTypeScript: isTypeScript(name),
    quote,
    semicolon,
    indent: /^(\t| +)(?=[^\s*])/m.exec(content)?.[1] ?? '  ',
    declaration,
    usesArrows: votes.arrows >= 0,
    test,
    assertions,
    asserter,
    imports,
    names: new Set([...sources.keys(), ...globals, asserter, test, 't']),
    importOf,
  };
}
