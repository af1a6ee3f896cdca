// The text that a mutant is written in as.
import { expect, it } from 'vitest';
import { instrumented, writtenIn } from './support.js';

it.each([
  ['() => ({ a }).b.trim()', 'MethodExpression', '() => ({ a }).b'],
  ['() => !{ a }', 'BooleanLiteral', '() => ({ a })'],
  ['!{ a }', 'BooleanLiteral', '({ a })'],
  ['!function () {}()', 'BooleanLiteral', '(function () {}())'],
  ['!async  function () {}()', 'BooleanLiteral', '(async  function () {}())'],
  ['!class {}', 'BooleanLiteral', '(class {})'],
  ['!classes', 'BooleanLiteral', 'classes'],
  ['!let [a]', 'BooleanLiteral', '(let [a])'],
  ['(!{ a })', 'BooleanLiteral', '({ a })'],
  ['x = !{ a }', 'BooleanLiteral', 'x = { a }'],
  ['() => !function () {}', 'BooleanLiteral', '() => function () {}'],
  ['export default !function () {}', 'BooleanLiteral', 'export default (function () {})'],
  ['export default !{ a }', 'BooleanLiteral', 'export default { a }'],
  ['a\n![b]', 'BooleanLiteral', 'a\n;[b]'],
  ['a;\n![b]', 'BooleanLiteral', 'a;\n[b]'],
  ['![b]', 'BooleanLiteral', '[b]'],
  ['"use strict"\n![b]', 'BooleanLiteral', '"use strict"\n;[b]'],
  ['a\n!b[c]', 'BooleanLiteral', 'a\nb[c]'],
  ['x = typeof!a', 'BooleanLiteral', 'x = typeof a'],
  ['x = a+!+b', 'BooleanLiteral', 'x = a+ +b'],
  ['x = a/!/b/', 'BooleanLiteral', 'x = a/ /b/'],
  ['x = a- -b', 'UnaryOperator', 'x = a- +b'],
  ['x = a+-b', 'UnaryOperator', 'x = a+ +b'],
  ['x = - -b', 'UnaryOperator', 'x = +-b'],
  ['x = () => a++\n[b]', 'ArrowFunction', 'x = () => undefined;\n[b]'],
  ['x = () => a++\nb', 'ArrowFunction', 'x = () => undefined\nb'],
  ['x = (a)<(b)in c', 'ConditionalExpression', 'x = true in c'],
  ['x = 1?.a', 'OptionalChaining', 'x = 1 .a'],
  ['x = a?.[b]?.(c)', 'OptionalChaining', 'x = a?.[b](c)'],
])('in %j, that of %s neither fuses with its neighbours nor changes kind', async (code, name, expected) => {
  const file = await instrumented(code);
  expect(
    writtenIn(
      file,
      file.mutants.find(({ mutatorName }) => mutatorName === name),
    ),
  ).toBe(expected);
});

it.each([
  ['/[ab]/', ['/[^ab]/']],
  ['/[^a]/', ['/[a]/']],
  ['/[\\d$*]\\W/', ['/[^\\d$*]\\W/', '/[\\D$*]\\W/', '/[\\d$*]\\w/']],
  ['/[[a]+/', ['/[^[a]+/', '/[[a]/']],
  ['/a]+/', ['/a]/']],
  ['/[a]]$/', ['/[^a]]$/', '/[a]]/']],
  ['/[[a]b$]+/v', ['/[^[a]b$]+/v', '/[[^a]b$]+/v', '/[[a]b$]/v']],
  ['/(?=a)(?!b)/', ['/(?!a)(?!b)/', '/(?=a)(?=b)/']],
  ['/(?<=a)(?<!b)/', ['/(?<!a)(?<!b)/', '/(?<=a)(?<=b)/']],
  ['/(?:a=)b!/', []],
  ['/(?<n>a)/', []],
  ['/a{2}b{10,}c{1,20}?/', ['/ab{10,}c{1,20}?/', '/a{2}bc{1,20}?/', '/a{2}b{10,}c/']],
  ['/a{b}/', []],
  ['/a*?b??/', ['/ab??/', '/a*?b/']],
  ['/\\p{L}\\P{Lu}/u', ['/\\P{L}\\P{Lu}/u', '/\\p{L}\\p{Lu}/u']],
  ['/\\p{2}/', ['/\\p/']],
  ['/\\u{61}/u', []],
  ['/\\$\\^\\\\d/', []],
  ['/\\s\\S\\D/', ['/\\S\\S\\D/', '/\\s\\s\\D/', '/\\s\\S\\d/']],
  ['/^/', []],
  ['new RegExp("(+")', []],
  ['new RegExp(a, "g+")', []],
  ['new Other("a+")', []],
  ['new RegExp("\\\\p{L}", "u")', ['"\\\\P{L}"']],
])('the pattern %s becomes %j', async (code, expected) => {
  const { mutants } = await instrumented(`x = ${code}`);
  expect(mutants.filter(({ mutatorName }) => mutatorName === 'Regex').map(({ replacement }) => replacement)).toEqual(
    expected,
  );
});
