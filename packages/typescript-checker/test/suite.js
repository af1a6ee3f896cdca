// What the checker must do with every version of TypeScript. The version matrix runs it too.
import fs from 'node:fs';
import path from 'node:path';
import { instrument } from '@faultline/instrumenter';
import { requireProjectPackage, SourceText } from '@faultline/plugin-kit';
import { createProject, testInjector } from '@faultline/test-helpers';
import { faultlinePlugins } from '@faultline/typescript-checker';
import { expect, it, onTestFinished } from 'vitest';

const SUBTLE = path.join(import.meta.dirname, 'fixtures/subtle');
export const SMALL = { strict: true, target: 'es2022', lib: ['es2015'], types: [], skipLibCheck: true };
const MODULES = { ...SMALL, module: 'esnext', moduleResolution: 'bundler' };

export function projectOf(files, dependenciesFrom) {
  const project = createProject(files, { dependenciesFrom });
  onTestFinished(project.remove);
  return project;
}

export async function startChecker({ root }, options) {
  const injector = testInjector({ root, ...options });
  const checker = injector.create(faultlinePlugins, 'Checker', 'typescript');
  onTestFinished(() => checker.dispose());
  await checker.init();
  return Object.assign(checker, { logged: injector.logged });
}

export async function mutantsOf(project, ...names) {
  const files = await Promise.all(names.map((name) => instrument({ name, content: project.read(name) })));
  return files.flatMap(({ mutants }) => mutants);
}

const labelOf = ({ fileName, location: { start }, replacement }) =>
  `${fileName}:${start.line}:${start.column} ${replacement}`;

/** The reasons for the mutants that are rejected, by their place and replacement. */
export async function rejections(checker, mutants) {
  const results = await checker.check(mutants);
  const rejected = mutants.filter(({ id }) => results[id].status === 'compileError');
  return Object.fromEntries(rejected.map((mutant) => [labelOf(mutant), results[mutant.id].reason]));
}

/** The slow and certain way: the whole project, compiled anew with just this mutant. */
function plainCompiler(ts, root, compilerOptions, names) {
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, root);
  const host = ts.createCompilerHost(options);
  const parsed = new Map();
  return ({ fileName, location, replacement }) => {
    const getSourceFile = (name, language) => {
      if (path.relative(root, name) === fileName)
        return ts.createSourceFile(name, new SourceText(host.readFile(name)).replace(location, replacement), language);
      if (!parsed.has(name)) parsed.set(name, host.getSourceFile(name, language));
      return parsed.get(name);
    };
    const rootNames = names.map((name) => path.join(root, name));
    return ts.getPreEmitDiagnostics(ts.createProgram(rootNames, options, { ...host, getSourceFile }));
  };
}

export function checkerSuite(dependenciesFrom) {
  it('rejects exactly the mutants that a whole compilation rejects', async () => {
    const typescript = requireProjectPackage(dependenciesFrom, 'typescript');
    const infersPredicates = parseFloat(typescript.version) >= 5.5;
    const names = fs.readdirSync(SUBTLE).filter((name) => infersPredicates || name !== 'predicate.ts');
    const compilerOptions = { ...MODULES, noEmit: true, noUnusedLocals: true };
    const files = Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(SUBTLE, name))]));
    const project = projectOf({ ...files, 'tsconfig.json': { compilerOptions } }, dependenciesFrom);
    const mutants = await mutantsOf(project, 'shapes.ts', 'box.ts', 'script.ts');
    const checker = await startChecker(project);
    const reasons = await rejections(checker, mutants);

    // The native compiler has the same rules as TypeScript 6, which is quicker to run once for each mutant.
    const ts = (typescript.major < 7 ? typescript : requireProjectPackage(SUBTLE, 'typescript')).require('./');
    const compile = plainCompiler(ts, project.root, compilerOptions, names);
    expect(Object.keys(reasons)).toEqual(mutants.filter((mutant) => compile(mutant).length > 0).map(labelOf));
    expect(reasons['shapes.ts:5:7 false']).toBe("shapes.ts(6,10): error TS18048: 'value' is possibly 'undefined'.");
    expect(reasons['shapes.ts:10:10 {}']).toMatch(/^user\.ts\(3,41\): error TS2339: Property 'big' does not exist/);
    const [, together] = /(\d+) mutants were checked together/.exec(checker.logged[0].message);
    expect(Number(together)).toBeGreaterThan(15);
  });

  it('follows project references, through a linked package that has never been built', async () => {
    const compilerOptions = { ...MODULES, composite: true, rootDir: 'src', outDir: 'dist' };
    const project = projectOf(
      {
        'tsconfig.json': { files: [], references: [{ path: 'app' }] },
        'lib/package.json': { name: 'lib', types: 'dist/index.d.ts' },
        'lib/tsconfig.json': { compilerOptions },
        'lib/src/index.ts': "import { unit } from './unit';\nexport const units = { first: unit };",
        'lib/src/unit.ts': "export const unit = { size: 1 };\nexport const spare = { name: 'kg' };",
        'app/tsconfig.json': { compilerOptions, references: [{ path: '../lib/tsconfig.json' }] },
        'app/src/main.ts': "import { units } from 'lib';\nexport const size: number = units.first.size + 1;",
      },
      dependenciesFrom,
    );
    fs.mkdirSync(path.join(project.root, 'app/node_modules'));
    fs.symlinkSync(path.join(project.root, 'lib'), path.join(project.root, 'app/node_modules/lib'), 'junction');
    const mutants = await mutantsOf(project, 'lib/src/unit.ts', 'app/src/main.ts');

    expect(await rejections(await startChecker(project), mutants)).toEqual({
      'lib/src/unit.ts:1:21 {}': "app/src/main.ts(2,41): error TS2339: Property 'size' does not exist on type '{}'.",
    });
    expect(fs.readdirSync(path.join(project.root, 'lib')).sort()).toEqual(['package.json', 'src', 'tsconfig.json']);
  });

  it("lists the project's own errors", async () => {
    const project = projectOf(
      {
        'tsconfig.json': { compilerOptions: MODULES },
        'a.ts': "/* é🙂 */ export const a: number = '';",
        'b.ts': 'export const b = missing;',
      },
      dependenciesFrom,
    );
    await expect(startChecker(project)).rejects.toMatchObject({
      exitCode: 3,
      message: expect.stringContaining(
        "a.ts(1,24): error TS2322: Type 'string' is not assignable to type 'number'.\nb.ts(1,18): error TS2304",
      ),
    });
  });

  it('names an option that the compiler does not know', async () => {
    const files = { 'tsconfig.json': { compilerOptions: { ...MODULES, strictest: true } }, 'a.ts': 'export {};' };
    await expect(startChecker(projectOf(files, dependenciesFrom))).rejects.toThrow(
      /Unknown compiler option 'strictest'/,
    );
  });
}
