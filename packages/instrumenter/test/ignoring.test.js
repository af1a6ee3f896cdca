import { describe, expect, it } from 'vitest';
import { changes, instrumented, textAt } from './support.js';

const ignored = (code, options) => changes(code, options, (mutant) => mutant.ignoreReason !== undefined);
/** The examples' strings are named so that the list of the ignored ones tells all. */
async function ignoredStrings(code, options) {
  const all = await ignored(code, options);
  return all.flatMap((change) => /^"(\w+)" → ""$/.exec(change)?.[1] ?? []).join(' ');
}

describe('a comment', () => {
  it.each([
    ['x = "a";\n// Stryker disable all\nx = "b";\n// Stryker restore all\nx = "c";', 'b'],
    ['// faultline disable StringLiteral\nx = "a";\nx = "b";', 'a b'],
    ['/* faultline-disable */ x = "a"; /* faultline-enable */ x = "b";', 'a'],
    ['// Stryker disable next-line all\n\n// note\nx = "a" + "b" +\n "c";\nx = "d";', 'a b'],
    ['// faultline-disable-next-line\r\nx = "a";\r\nx = "b";', 'a'],
    ['x = "a"; // faultline-disable-line\nx = "b";', 'a'],
    ['x = "a"; /* Stryker disable next-line all */ x = "b";\nx = "c";', 'b'],
    ['/**\n * Stryker disable next-line Regex,\n   stringliteral\n */\nx = "a";', 'a'],
    ['// Stryker disable next-line Regex , StringLiteral: why\nx = "a";', 'a'],
    ['// Stryker disable Regex\nx = "a";', ''],
    ['// Stryker disable all\nx = "a";\n// Stryker restore next-line StringLiteral\nx = "b";\nx = "c";', 'a c'],
    ['// Stryker disable all\n// Stryker restore Regex\nx = "a";', 'a'],
    ['function f() {\n// Stryker disable all\nx = "a";\n// Stryker restore all\n}\nx = "b";', 'a'],
    ['x = "a";\n// faultline disable once\nif (y) {\n x = "b";\n} else x = "c";\nx = "d";', 'b c'],
    ['// faultline-disable-once all\n(x = "a");\nx = "b";', 'a'],
    ['x = {\n// Stryker disable once all\na: [\n"a"], b: "b" };', 'a'],
    ['if (y) x = "a";\n// Stryker disable once all\nelse {\nx = "b"; }\nx = "c";', 'b'],
    ['{ x = "a";\n// Stryker disable once all\n}\nx = "b";', ''],
    ['// Stryker disable once all\ntype A = 1;\nx = "a";', ''],
    ['x = <a>\n{/* Stryker disable next-line all */}\n{/* note */}\n<b c={"a"}\n d={"b"} /></a>', 'a'],
    ['x = <a>\n{/* faultline disable once */}\n<b c={"a"}\n d={"b"} />{"c"}</a>', 'a b'],
    ['x = <a>{/* Stryker disable once all */}</a>, "a"', ''],
    ['x = <a\n// Stryker disable next-line all\nb={"a"}\nc={"b"} />', 'a'],
    ['// Stryker disabled all\n// not Stryker disable all\ny = `// Stryker disable all`;\nx = "a";', ''],
  ])('in %j ignores %j', async (code, expected) => {
    expect(await ignoredStrings(code, { name: 'a.tsx' })).toBe(expected);
  });

  it.each([
    ['// Stryker disable all', 'Ignored by a comment'],
    ['// Stryker disable next-line all: it is: so ', 'it is: so'],
    ['// faultline-disable-next-line -- only a label', 'only a label'],
    ['/* faultline disable StringLiteral - two\n * lines */', 'two lines'],
  ])('%j gives the reason %j, and the mutant no switch', async (comment, ignoreReason) => {
    const file = await instrumented(`${comment}\nx = "a";`);
    expect(file.mutants).toMatchObject([{ ignoreReason }]);
    expect(file.mutants[0].switch).toBeUndefined();
    expect(file.instrumented).toContain('x = "a";');
    expect(file.warnings).toEqual([]);
  });

  it.each([
    ['// Stryker disable Strings,Regex', /^There is no mutator "Strings"\. .*StringLiteral/],
    ['// Stryker restore all of it', /^There is no mutator "all of it"/],
    ['// faultline-disable-nextline', /^There is no mutator "nextline"/],
    ['// Stryker disable next-line Regex', /^This comment ignores no mutant/],
  ])('%j gets a warning with its place', async (comment, message) => {
    expect((await instrumented(`y = "b";\n  ${comment}\nx = "a";`)).warnings).toMatchObject([
      { message: expect.stringMatching(message), location: { start: { line: 2, column: 3 } } },
    ]);
  });

  it('gets no warning because the run is narrow, or because it restores', async () => {
    const code = '// Stryker disable NumericLiteral,Mine\nx = 1;\n// Stryker restore all';
    const mutators = { Mine: { mutate: () => [] } };
    expect((await instrumented(code, { mutators, ranges: [], mutator: { level: 'basic' } })).warnings).toEqual([]);
    expect((await instrumented(code, { builtIn: false })).warnings).toEqual([]);
  });
});

describe('`excludedMutations`', () => {
  it('ignores the mutants of the mutators that it names', async () => {
    const { mutants } = await instrumented('x = ["a"];', { mutator: { excludedMutations: ['StringLiteral'] } });
    expect(mutants.map(({ ignoreReason }) => ignoreReason)).toEqual([
      undefined,
      'Ignored: "mutator.excludedMutations" names StringLiteral',
    ]);
  });

  it('lets a call be removed once it has no other mutant to test', async () => {
    const mutator = { excludedMutations: ['StringLiteral'] };
    expect(await changes('f("a")', { mutator })).toEqual(['f("a") → ;', '"a" → ""']);
    expect(await changes('// Stryker disable all\nf("a");')).toEqual(['"a" → ""']);
  });
});

describe('a rule', () => {
  const ANGULAR =
    '.value:matches([callee.name=/^(input|model|(view|content)Child(ren)?)$/], [callee.object.name=/^(view|content)Child(ren)?$/]) > ObjectExpression:nth-child(2), .value:matches([callee.name=output], [callee.object.name=/^(input|model)$/]) > ObjectExpression:first-child';

  it.each([
    [
      { callee: 'console.*' },
      'console.log("a"); console?.["warn"]("b"); consoleXlog("c"); my.console.log("d")',
      'a warn b',
    ],
    [
      { callee: ['*.debug', '$t', 'this.#a?.b'] },
      'a.b.debug("a"); debug("b"); $t("c"); a.debugs("d"); class A { #a = this.#a.b("e") }',
      'a c e',
    ],
    [{ callee: ['*Error', 'css'] }, 'x = new TypeError("a"), css`${"b"}`, f("c")', 'a b'],
    [
      { property: 'propTypes' },
      'A.propTypes = "a"; class B { static propTypes = "b"; c = "c" } propTypes = "d"',
      'a b',
    ],
    [
      { property: ['props', 'data-*'] },
      'x = { props: "a", props() { "" + "b" }, [props]: "c" }, <a data-b={"d"} e:f={"e"} />',
      'a b d',
    ],
    [
      { selector: 'ThrowStatement, ObjectMethod:has(Identifier[name=y])' },
      'x = "a", { f() { y = "b" } }; throw "c"',
      'b c',
    ],
    [
      { selector: ANGULAR },
      'class A { a = input({ a: "a" }, { a: "b" }); b = input.required({ a: "c" }); c = f({ a: "d" }) }',
      'b c',
    ],
    [{ code: 'NODE_ENV ===' }, '// NODE_ENV ===\nx = NODE_ENV === "a" && "b"', 'a'],
    [{ code: '^\\s*if \\(DEBUG\\)' }, 'x = "a";\n  if (DEBUG) { x = "b" }\nx = "c"', 'b'],
    [{ code: /from[^]*TO;/iy }, 'x = "a"; from; x = "b"; to; x = "c";', 'b'],
    [{ code: 'z*' }, 'x = "a"', ''],
    [{ callee: 'f', code: /"b"/g }, 'f("a", "b"); f("c"); g("b"); f("b")', 'a b b'],
    [{ test: (path) => path.isArrayExpression() && path.getSource().includes('y') }, 'x = ["a", y], ["b"]', 'a'],
    [{ callee: 'f', test: (path) => !path.scope.hasBinding('f') }, 'f("a"); (f) => f("b")', 'a'],
    [{ callee: 'f', mutators: ['Regex'] }, 'f("a")', ''],
    [{ mutators: ['StringLiteral'] }, 'f("a")', 'a'],
    [{ files: './src\\**' }, 'f("a")', 'a'],
    [{ files: 'lib/**' }, 'f("a")', ''],
    [{ files: ['src/**', '!**/a.js'] }, 'f("a")', ''],
    [{ files: '!lib/**' }, 'f("a")', 'a'],
    [
      'logging',
      'console.error("a"); this.logger.warn("b"); log.info("c"); debug("d"); log.push("e"); Math.log("f"); catalog.info("g")',
      'a b c d',
    ],
  ])('%j in %j ignores %j', async (rule, code, expected) => {
    expect(await ignoredStrings(code, { name: 'src/.b/a.js', ignoreRules: [rule] })).toBe(expected);
  });

  it('ignores the removal of a statement that is only the call, and not that of its block', async () => {
    const code = 'async () => { console.log(a); await console.log(b); f(console.log(c)); }';
    expect(await ignored(code, { ignoreRules: ['logging'], mutator: { level: 'advanced' } })).toEqual([
      'console.log(a); → ;',
      'await console.log(b) → console.log(b)',
    ]);
  });

  it('gives its reason, what its function answers, or its place in the list', async () => {
    const ignoreRules = [
      { callee: 'f', reason: 'mine' },
      { callee: 'g' },
      { callee: 'h', test: () => 'answer' },
      'logging',
    ];
    const { mutants } = await instrumented('f(); g(); h(); console.log();', { ignoreRules });
    expect(mutants.map(({ ignoreReason }) => ignoreReason)).toEqual([
      'mine',
      'Ignored by the rule ignoreRules[1]',
      'answer',
      'Ignored by the "logging" rules',
    ]);
  });

  it.each([
    [{}, /^The rule ignoreRules\[1\] is not valid: it would ignore everything/],
    [{ selector: 'a[' }, /ignoreRules\[1\] is not valid: Expected/],
    [{ selector: ':nonsense' }, /ignoreRules\[1\] is not valid: Unknown class name/],
    [{ code: '(' }, /ignoreRules\[1\] is not valid: Invalid regular expression/],
    [{ code: {} }, /"code" must be a string or a regular expression/],
    [{ test: {} }, /"test" must be a function/],
    [
      { test: (path) => path.isIdentifier() && path.no.way },
      /"test" of an ignore rule failed on the Identifier at a\.js:1:3: Cannot read/,
    ],
  ])('%j is an error in the options', async (rule, message) => {
    await expect(instrumented('  a;', { ignoreRules: ['logging', rule] })).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringMatching(message),
    });
  });
});

describe('an Ignore plugin', () => {
  it('ignores all within the nodes for which it gives a reason, and is not asked about what is inside them', async () => {
    const asked = [];
    const shouldIgnore = (path) => {
      if (path.isStringLiteral()) asked.push(path.node.value);
      if (path.isExpressionStatement() && path.node.leadingComments?.[0].value === ' skip') return 'skipped';
    };
    const { mutants } = await instrumented('x = "a";\n// skip\nx = ["b"];', { ignorers: [{ shouldIgnore }] });
    expect(mutants.map(({ ignoreReason }) => ignoreReason)).toEqual([undefined, 'skipped', 'skipped']);
    expect(asked).toEqual(['a']);
  });

  it("works on TypeScript that Babel's scope analysis rejects", async () => {
    const ignorers = [{ shouldIgnore: (path) => (path.isStringLiteral() ? 'text' : undefined) }];
    expect(await ignoredStrings('import type { A } from "a";\nconst A = "b";', { name: 'a.ts', ignorers })).toBe('b');
  });

  it('is named as the cause when it throws', async () => {
    const ignorers = [{ shouldIgnore: (path) => path.no.way }];
    await expect(instrumented('a;', { ignorers })).rejects.toThrow(
      'An Ignore plugin failed on the Program at a.js:1:1',
    );
  });
});

it('tells the stretches in which everything is ignored', async () => {
  const code = [
    '/* Stryker disable all */a;/* Stryker disable Regex */b;/* Stryker restore Regex */c;/* Stryker restore all */',
    'f(d); g(e);',
    '// Stryker disable next-line all',
    'h;',
  ].join('\n');
  const file = await instrumented(code, { ignoreRules: [{ callee: 'f' }, { callee: 'g', mutators: ['Regex'] }] });
  expect(file.ignoredRanges.map((location) => textAt(file, { location }))).toEqual([
    'a;/* Stryker disable Regex */b;/* Stryker restore Regex */',
    'f(d);',
    '\nh;',
  ]);
});

describe('the reach of a rule', () => {
  const loggers = [
    'log',
    'a.log',
    'this._log',
    'this.#log',
    'LOG',
    'mylogger',
    'myLogger',
    'getLogger()',
    'LOGGER',
    'winston',
  ];
  const levels = ['trace', 'debug', 'verbose', 'silly', 'log', 'info', 'notice', 'warn', 'warning', 'error', 'fatal'];

  it.each([...loggers.map((name) => `${name}.info`), ...levels.map((name) => `log.${name}`), 'window.console.dir'])(
    'of logging takes in %s',
    async (callee) => {
      const code = `class A { #log; f() { ${callee}("a"); other("b"); } }`;
      expect(await ignoredStrings(code, { ignoreRules: ['logging'] })).toBe('a');
    },
  );

  it.each([
    [['src/*.js'], 'a'],
    [['./src/a.js'], 'a'],
    [['src\\a.js'], 'a'],
    [['lib/*.js'], ''],
    [['!lib/*.js'], 'a'],
    [['!./src/a.js'], ''],
    [['src/*.js', '!**/a.js'], ''],
    [['lib/*.js', '!**/b.js'], ''],
  ])('with the files %j is %j', async (files, expected) => {
    expect(await ignoredStrings('x = "a"', { name: 'src/a.js', ignoreRules: [{ files }] })).toBe(expected);
  });

  it.each([
    [{ callee: 'f', code: '^f\\(b' }, 'f("a"); f(b, "c")', 'c'],
    [{ callee: '*' }, 'x = "a"; f("b")', 'b'],
    [{ code: '\\s+"a"\\s+' }, 'f( "a" , "b")', 'a'],
    [{ code: '^\\s*' }, 'f("a")', ''],
    [{ code: '"a"; x' }, 'function f() { x = "a"; x = "b"; }', 'a'],
    [{ test: ({ node }) => node.leadingComments?.[0].value === ' skip ' }, 'f("a", /* skip */ "b")', 'b'],
    [{ test: (path) => path.isStringLiteral() && path.getSource() === '"b"' }, 'f("a", "b")', 'b'],
  ])('%j in %j is %j', async (rule, code, expected) => {
    expect(await ignoredStrings(code, { ignoreRules: ['logging', rule] })).toBe(expected);
  });

  it('with a function takes in TypeScript whose scopes Babel rejects', async () => {
    const code = 'import type { A } from "a"; import { B } from "b"; const A = "a", B = "b"; f("c");';
    const ignoreRules = [{ test: (path) => path.isCallExpression() }];
    expect(await ignoredStrings(code, { name: 'a.ts', ignoreRules })).toBe('c');
  });
});

describe('a preset', () => {
  it.each([
    ['error-messages', 'throw new Error("a" + f("b"))', 'a b'],
    ['error-messages', 'throw new errors.NotFoundException("a", { code: "b" }); TypeError("c")', 'a c'],
    ['error-messages', 'assert(x === "a", "b"); invariant(y, "c"); assert.ok("d", "e"); assert.equal(x, "f")', 'b c e'],
    ['error-messages', 'setError("a"); new ErrorList("b")', ''],
    ['development', 'if (process.env.NODE_ENV !== "production") f("a"); f("b")', 'production a'],
    ['development', 'if (process.env.NODE_ENV === "development") f("a"); else f("b")', 'a'],
    ['development', 'if (__DEV__ && x) f("a"); if (import.meta.env.DEV) f("b"); if (__DEV__ || x) f("c")', 'a b'],
    ['development', 'if (process.env.NODE_ENV === "production") f("a"); if (!__DEV__) f("b")', ''],
    ['development', 'A.propTypes = { a: oneOf(["a"]) }; A.defaultProps = { a: "b" }', 'a'],
    [
      'api-docs',
      'registry.registerPath({ path: "a" }); router.get("b"); z.literal("c").openapi({ example: "d" })',
      'a d',
    ],
    ['api-docs', 'app.openapi({ path: "a" }, handler)', ''],
  ])('%s in %j ignores %j', async (preset, code, expected) => {
    expect(await ignoredStrings(code, { name: 'a.ts', ignoreRules: [preset] })).toBe(expected);
  });

  it('hook-dependencies ignores the list of a hook, and no other array', async () => {
    const code = 'useEffect(() => f([1]), [a]); React.useMemo(() => [2], [b]); useState([3])';
    expect(await ignored(code, { ignoreRules: ['hook-dependencies'] })).toEqual(['[a] → []', '[b] → []']);
  });
});
