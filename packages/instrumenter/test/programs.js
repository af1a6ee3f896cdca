// Generates small programs that log what they compute, laid out in awkward ways.
// `/*turn*/` and `/*update*/` mark where a reference run can count the turns of a loop.

/** `random` gives numbers from 0 up to 1. */
export function generateProgram(random) {
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const any = (...makers) => pick(...makers)();
  const gap = () => pick('', ' ', ' ', ' ', ' ', '\n', ' /* c */ ', ' // c\n');
  const variable = () => pick('a', 'b', 'c');
  let names = 0;

  const atom = () =>
    any(
      variable,
      variable,
      () => pick('0', '1', '2', '2.5', 'true', 'false', 'null', '""', "' Ab '", '`x\ny`', '[]', 'o.n', 'o.none?.n'),
      () =>
        pick('o?.list[0]', 'o.self?.()', "o['self']().n", 'typeof missing', '/^a+\\d?/.test("aa")', '(a++)', '(--b)'),
    );

  const operand = (depth) =>
    depth <= 0
      ? atom()
      : any(
          atom,
          () => `(${value(depth)})`,
          () => chain(depth - 1),
        );
  const joined = (depth, ...operators) =>
    [1, 2]
      .slice(pick(0, 1, 1))
      .reduce((code) => `${code} ${pick(...operators)} ${gap()}${operand(depth)}`, operand(depth));

  const chain = (depth) =>
    any(
      () => `log(${gap()}${value(depth)})`,
      () => `[${value(depth)},${gap()}${atom()}].${pick('filter', 'some', 'every', 'find')}(${callback(depth)})`,
      () =>
        `String(${value(depth)})${gap()}.${pick('trim()', 'slice(1)', 'toUpperCase()', 'includes("1")', 'padEnd(3)')}`,
      () => `o${pick('.none', '.text', '')}?.${pick('trim', 'self')}?.().${pick('length', 'at?.(log(0))')}`,
      () => `({ k: ${value(depth)}, [${atom()}]: ${callback(depth)} }).${pick('k', 'k?.name')}`,
      () => `(${callback(depth)})(${atom()})`,
      () => `tag\`t\${${value(depth)}}\n\``,
    );

  const callback = (depth) =>
    any(
      () => `(x) =>${gap()}${operand(depth)}`,
      () => `() => ${value(depth)}`,
      () => `function (x = ${atom()}) {${statements(depth - 1)}\nreturn ${value(depth - 1)}\n}`,
    );

  const value = (depth) =>
    depth <= 0
      ? atom()
      : any(
          () => joined(depth - 1, '+', '-', '*', '/', '%'),
          () => joined(depth - 1, '<', '>=', '===', '!=', '-'),
          () => joined(depth - 1, '&&', '||', '&&', '||', '<='),
          () => joined(depth - 1, '??'),
          () => `${pick('!', '!', '- ', '+ ', '~', 'typeof ')}${operand(depth - 1)}`,
          () => `${operand(depth - 1)} ?${gap()} ${value(depth - 1)} : ${value(depth - 1)}`,
          () => chain(depth - 1),
        );

  const end = () => pick(';', ';\n', '\n', ' // c\n');
  const simple = (depth) =>
    any(
      () => `log(${value(depth)})${end()}`,
      () =>
        `${pick(variable(), 'o.n', "o['list'][0]")} ${pick('=', '+=', '*=', '||=', '??=')} small(${value(depth)})${end()}`,
      () => `${pick('a++', '--b', 'log(c)', 'delete o?.n', '!log(a)', 'o?.self()')}${end()}`,
      () => `void ${operand(depth)}${end()}`,
    );
  const block = (depth, last = '') => `{${gap()}${statements(depth)}${last}}`;
  const body = (depth) =>
    any(
      () => block(depth),
      () => simple(depth),
    );

  const statement = (depth) => {
    const [name, inner] = [`v${names++}`, depth - 1];
    if (depth <= 0) return simple(1);
    return any(
      () => simple(2),
      () => `if (${value(2)}) ${body(inner)}${pick('', `else ${body(inner)}`)}`,
      () => `if (${atom()}) if (${atom()}) ${simple(1)} else ${simple(1)}`,
      () =>
        `${name}: for (let i = 0; /*turn*/ i < 2; i++) ${block(inner, `if (${atom()}) ${pick('break', 'continue')} ${name}\n`)}`,
      () => `for (var ${name} = 0;;/*update*/) { if (++${name} > 1) break\n${statement(inner)}}\nlog(${name});`,
      () => `let ${name} = 0\ndo ${body(inner)} while (/*turn*/ ${name}++ < 1);`,
      () => `for (const x of [${value(1)}]) ${body(inner)}`,
      () =>
        `switch (${atom()}) { case 1:${simple(1)} case ${atom()}: default:${statements(inner)} break; case 2: ${simple(1)}}`,
      () => `try ${block(inner, pick('', 'throw new Error(a)\n'))} catch (e) { log(e.name) } finally ${block(inner)}`,
      () =>
        `${pick('const', 'var')} ${name} = ${any(
          () => callback(1),
          () => value(2),
        )}${end()}log(${name}?.name);`,
      () =>
        `log(${name}(${atom()}))\nfunction ${name}(x) {${pick('', '"use strict"\n')}${statements(inner)}return ${value(1)}}`,
      () =>
        `class ${name} { f = ${callback(0)}\n static s = ${value(1)}; get g() ${block(inner)} }\nlog(new ${name}().f.name, new ${name}().g);`,
      () => `log([...function* () { log(yield ${value(1)}) }()])${end()}`,
    );
  };
  const statements = (depth) => Array.from({ length: pick(1, 1, 2) }, () => statement(depth)).join('');

  return `${pick('', '"use strict"\n')}${statement(2)}${statement(2)}${statement(1)}`;
}
