// Turns a rule of the config into tests on files and nodes.
import { createRequire } from 'node:module';
import type * as t from '@babel/types';
import type { IgnoreRule } from '@faultline/api';
import { messageOf, optionsError } from '@faultline/plugin-kit';
import type Esquery from 'esquery';
import type Picomatch from 'picomatch';
import { dottedName, keyName, memberName } from '../syntax/names.js';
import { childKeys, isCall, isMember } from '../syntax/tree.js';

const require = createRequire(import.meta.url);

export interface CompiledRule extends Pick<IgnoreRule, 'test' | 'mutators'> {
  reason: string;
  coversFile(name: string): boolean;
  /** Each gives, for a tree, the test that its nodes must pass. */
  conditions: ((root: t.Node) => (node: t.Node) => boolean)[];
  /** With the `g` flag. */
  code?: RegExp;
}

const compiled = new WeakMap<IgnoreRule, CompiledRule>();

/** `place` names the rule in an error. */
export function compileRule(rule: IgnoreRule, place: string): CompiledRule {
  try {
    if (!compiled.has(rule)) compiled.set(rule, compile(rule, place));
    return compiled.get(rule)!;
  } catch (error) {
    throw optionsError(`The rule ${place} is not valid: ${messageOf(error)}`);
  }
}

function compile(rule: IgnoreRule, place: string): CompiledRule {
  const { callee, property, selector, code, test, files, mutators } = rule;
  if (![callee, property, selector, code, test, files, mutators].some(Boolean)) {
    throw new Error('it would ignore everything. Give it a callee, property, selector, code, test, files or mutators.');
  }
  if (test !== undefined && typeof test !== 'function') throw new Error('its "test" must be a function.');
  const conditions: CompiledRule['conditions'] = [];
  if (callee) conditions.push(byName(callee, calleeOf));
  if (property) conditions.push(byName(property, propertyOf));
  if (selector) conditions.push(bySelector(selector));
  return {
    reason: rule.reason || `Ignored by the rule ${place}`,
    coversFile: files ? fileMatcher([files].flat()) : () => true,
    conditions,
    code: code ? globalPattern(code) : undefined,
    test,
    mutators,
  };
}

function calleeOf(node: t.Node): string | undefined {
  if (node.type === 'TaggedTemplateExpression') return dottedName(node.tag);
  return isCall(node) || node.type === 'NewExpression' ? dottedName(node.callee) : undefined;
}

function propertyOf(node: t.Node): string | undefined {
  if (node.type === 'JSXAttribute') return node.name.type === 'JSXIdentifier' ? node.name.name : undefined;
  if (node.type !== 'AssignmentExpression') return memberName(node);
  return isMember(node.left) ? keyName(node.left.property, node.left.computed) : undefined;
}

function byName(
  patterns: string | string[],
  nameOf: (node: t.Node) => string | undefined,
): CompiledRule['conditions'][number] {
  const escaped = [patterns].flat().map((name) => name.replaceAll('?.', '.').replace(/[^\w*]/g, '\\$&'));
  const pattern = new RegExp(`^(${escaped.join('|').replace(/\*+/g, '.*')})$`);
  return () => (node) => {
    const name = nameOf(node);
    return name !== undefined && pattern.test(name);
  };
}

function bySelector(text: string): CompiledRule['conditions'][number] {
  const esquery = require('esquery') as typeof Esquery;
  const selector = esquery.parse(text);
  const select = (root: object): Set<object> =>
    new Set(esquery.match(root as never, selector, { fallback: childKeys }));
  // An unknown class, such as `:nonsense`, shows only when the selector is used.
  select({ type: 'Program', body: [] });
  return (root) => {
    const selected = select(root);
    return (node) => selected.has(node);
  };
}

function globalPattern(code: string | RegExp): RegExp {
  if (typeof code === 'string') return new RegExp(code, 'gm');
  if (typeof code.source !== 'string') throw new Error('its "code" must be a string or a regular expression.');
  return new RegExp(code.source, `${code.flags.replace(/[gy]/g, '')}g`);
}

function fileMatcher(globs: string[]): (name: string) => boolean {
  const picomatch = require('picomatch') as typeof Picomatch;
  const patterns = globs.map((glob) => glob.replace(/\\(?![()[\]{}])/g, '/').replace(/^(!?)\.\//, '$1'));
  const wanted = patterns.filter((glob) => !glob.startsWith('!'));
  const ignore = patterns.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  const matches = picomatch(wanted.length > 0 ? wanted : '**', { dot: true, ignore });
  return (name) => matches(name);
}
