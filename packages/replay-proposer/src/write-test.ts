// A finding as a test, in the style of the file that it goes into.
import { plainLine } from '@faultline/plugin-kit/report';
import { patternFor, wordingOf } from './assertions.js';
import { accessOf, indented, literal, stringLiteral } from './literals.js';
import {
  type Finding,
  inputsOf,
  isReference,
  kindOf,
  type Reference,
  type Step,
  type Value,
  valuesIn,
} from './replayer/scenario.js';
import type { Root } from './roots.js';
import type { Style } from './style.js';

export interface WrittenTest {
  /** Says what it checks. */
  title: string;
  statements: string[];
}

const LONGEST = { call: 60, outcome: 50 };

export function writeTest(
  { scenario, awaited, expectation }: Finding,
  roots: readonly Root[],
  style: Style,
): WrittenTest {
  const statements: string[] = [];
  const taken = new Set(style.names);
  const declare = (wish: string, text: string, type = ''): string => {
    const base = isUsableName(wish) ? wish : 'value';
    let name = base;
    for (let count = 2; taken.has(name); count++) name = `${base}${count}`;
    taken.add(name);
    statements.push(`${style.declaration} ${name}${type} = ${text}`);
    return name;
  };
  const rootNames = new Map<number, string>();
  for (const value of valuesIn(scenario.flatMap(({ callee, args }) => [callee, ...args]))) {
    if (!isReference(value) || value.kind !== 'root' || rootNames.has(value.from)) continue;
    const { kind, text, name = 'subject' } = roots[value.from]!;
    rootNames.set(value.from, kind === 'module' ? declare(name, text) : text);
  }
  const stepNames = new Map<number, string>();
  const nameOf = ({ kind, from, path }: Reference): string =>
    (kind === 'root' ? rootNames : stepNames).get(from) + accessOf(path, style);
  const code = (value: Value): string => literal(value, style, nameOf);
  const callOf = ({ callee, args, isNew, isLoose }: Step): string => {
    const owner = nameOf({ ...callee, path: callee.path.slice(0, -1) });
    const target =
      (isLoose && style.isTypeScript ? `(${owner} as any)` : owner) + accessOf(callee.path.slice(-1), style);
    return `${isNew ? 'new ' : ''}${isNew && target.includes('(') ? `(${target})` : target}(${args.map(code).join(', ')})`;
  };

  const inlined = inlinedIn(scenario, awaited);
  const used = new Set(scenario.flatMap(inputsOf));
  for (const step of scenario.slice(0, -1)) {
    const call = (awaited.includes(step.id) ? 'await ' : '') + callOf(step);
    if (inlined.has(step.id)) stepNames.set(step.id, call);
    else if (used.has(step.id)) stepNames.set(step.id, declare(nounOf(nameOf(step.callee)), call));
    else statements.push(call);
  }

  const last = scenario.at(-1)!;
  const [call, isAwaited] = [callOf(last), awaited.includes(last.id)];
  const [wording, start] = [wordingOf(style), style.asserter];
  const fn = style.usesArrows ? `() => ${call}` : `function () {\n${indented(call + style.semicolon, style)}\n}`;
  let outcome: string;
  if (expectation.kind === 'throws') {
    const { message, isExact } = expectation;
    const texts = [stringLiteral(message, style), patternFor(message, isExact, style)] as const;
    statements.push(isAwaited ? wording.rejects(start, call, ...texts) : wording.throws(start, fn, ...texts));
    outcome = `${isAwaited ? 'rejects with' : 'throws'} ${message}`;
  } else if (expectation.kind === 'completes') {
    const resolves = `await ${call}.then(() => true)`;
    statements.push(isAwaited ? wording.equals(start, resolves, 'true', true) : wording.completes(start, fn));
    outcome = isAwaited ? 'resolves' : 'does not throw';
  } else {
    const { path, value } = expectation;
    const result = (isAwaited ? 'await ' : '') + call;
    const isNamed = path.length > 0 || result.length + code(value).length > LONGEST.call;
    const actual = isNamed ? declare('result', result, style.isTypeScript && path.length > 0 ? ': any' : '') : result;
    const isPrimitive = !/^(array|object|set|map|date|regexp)$/.test(kindOf(value));
    statements.push(wording.equals(start, actual + accessOf(path, style), code(value), isPrimitive));
    const part = path.length > 0 ? `result${accessOf(path, style)}` : '';
    const isShort = `${part} ${code(value)}`.length <= LONGEST.outcome - 'gives '.length && !code(value).includes('\n');
    outcome = isShort ? `gives ${part} ${code(value)}` : `gives the expected ${part || 'result'}`;
  }
  const method = /[\w$]*$/.exec(nameOf(last.callee))![0];
  const given = last.args.map((value) => (isReference(value) ? '...' : code(value)));
  const subjects = [call.replace(/\(([\w$]+) as any\)/g, '$1'), `${method}(${given.join(', ')})`];
  const subject =
    subjects.find((text) => text.length <= LONGEST.call && !/\n| as any\)/.test(text)) ?? `${method}(...)`;
  const title = `${plainLine(subject)} ${plainLine(outcome, LONGEST.outcome).replace(/…$/, '...')}`;
  return { title: title.replace(/\s+/g, ' ').trim(), statements };
}

export function declareTest(title: string, statements: readonly string[], style: Style, rest = ''): string {
  const { semicolon, usesArrows, asserter } = style;
  const guarded = statements.map((statement) => (!semicolon && /^[([]/.test(statement) ? `;${statement}` : statement));
  const body = indented(guarded.map((statement) => statement + semicolon).join('\n'), style);
  const start = statements.some((statement) => /\bawait /.test(statement)) ? 'async ' : '';
  const parameters = `(${/^t\b/.test(asserter) ? 't' : ''})`;
  const fn = usesArrows ? `${parameters} =>` : `function ${parameters}`;
  return `${style.test}(${stringLiteral(title, style)}, ${start}${fn} {\n${body}\n}${rest})${semicolon}`;
}

/** The steps that can stand where their results are used, and still run in their order. */
function inlinedIn(scenario: Step[], awaited: number[]): Set<number> {
  const uses = scenario.flatMap(inputsOf);
  const inlined = new Set<number>();
  let wanted: number[] = [];
  for (const step of scenario.toReversed()) {
    const isSingle = uses.indexOf(step.id) === uses.lastIndexOf(step.id) && !awaited.includes(step.id);
    const at = isSingle ? wanted.lastIndexOf(step.id) : -1;
    if (at >= 0) inlined.add(step.id);
    wanted = [...wanted.slice(0, Math.max(0, at)), ...inputsOf(step)];
  }
  return inlined;
}

function nounOf(callee: string): string {
  const name = (/[\w$]+$/.exec(callee)?.[0] ?? '').replace(/^(create|make|build|get|new)(?=[A-Z])/, '');
  return name.charAt(0).toLowerCase() + name.slice(1);
}

function isUsableName(name: string): boolean {
  try {
    return /^[a-z][\w$]*$/.test(name) && name !== 'await' && Boolean(new Function(`"use strict"; let ${name};`));
  } catch {
    return false;
  }
}
