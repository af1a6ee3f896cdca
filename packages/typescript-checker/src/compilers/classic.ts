// TypeScript 5 and 6, which run in this process.
import type { ProjectPackage } from '@faultline/plugin-kit';
import type TS from 'typescript';
import type { Disk } from '../disk.js';
import type { Compiler, Problem, Program } from './compiler.js';

/** The sixth parameter is not in TypeScript's own types. It forces declarations whatever the config says. */
type Emit = (...args: [TS.SourceFile, TS.WriteFileCallback, undefined, true, undefined, true]) => TS.EmitResult;

export class ClassicCompiler implements Compiler {
  readonly #ts: typeof TS;
  /** Projects with like settings share their parsed files. */
  readonly #parsed = new Map<string, { file: TS.SourceFile | undefined; text: string | undefined }>();
  #revision = 0;
  /** Lets go of the types of the program in use, which take far more memory than its files. */
  #release: (() => void) | undefined;

  constructor(
    typescript: ProjectPackage,
    private readonly disk: Disk,
  ) {
    this.#ts = typescript.require('./') as typeof TS;
    disk.onChange(() => this.#revision++);
  }

  open(configFile: string): Program {
    const ts = this.#ts;
    const onUnRecoverableConfigFileDiagnostic = ({ messageText }: TS.Diagnostic): never => {
      throw new Error(ts.flattenDiagnosticMessageText(messageText, '\n'));
    };
    const config = ts.getParsedCommandLineOfConfigFile(configFile, undefined, {
      ...ts.sys,
      onUnRecoverableConfigFileDiagnostic,
    })!;
    const { options, fileNames: rootNames, projectReferences } = config;
    const fixed = {
      options,
      rootNames,
      projectReferences,
      configFileParsingDiagnostics: ts.getConfigFileParsingDiagnostics(config),
      host: this.#hostFor(options),
    };
    let program: TS.Program | undefined;
    let revision = -1;
    const renew = (): void => {
      program = ts.createProgram({ ...fixed, oldProgram: program });
      revision = this.#revision;
    };
    const current = (): TS.Program => {
      if (this.#release !== renew) this.#release?.();
      this.#release = renew;
      if (revision !== this.#revision) renew();
      return program!;
    };
    return {
      settings: () => options,
      files: () =>
        current()
          .getSourceFiles()
          .map(({ fileName }) => fileName),
      problems: (file) => this.#problems(current(), file),
      importsOf: (file) => importsOf(current(), file),
      declarationsOf: (file) => declarationsOf(current(), file),
    };
  }

  close(): void {}

  #hostFor(options: TS.CompilerOptions): TS.CompilerHost {
    const { disk } = this;
    const ts = this.#ts;
    const host = ts.createCompilerHost(options);
    const { getSourceFile } = host;
    const settingsKey = ts.createDocumentRegistry().getKeyForCompilationSettings(options);
    // The default `getSourceFile` reads through this very object, so it is changed in place.
    return Object.assign(host, {
      // As `tsc` has it, from 5.3 on.
      jsDocParsingMode: ts.JSDocParsingMode?.ParseForTypeErrors,
      readFile: (file) => disk.textOf(file) ?? ts.sys.readFile(file),
      fileExists: (file) => ts.sys.fileExists(file) || disk.textOf(file) !== undefined,
      directoryExists: (folder) => ts.sys.directoryExists(folder) || disk.hasFolder(folder),
      realpath: (file) => disk.realPath(file),
      writeFile: () => undefined,
      getSourceFile: (name, ...rest) => {
        const key = `${settingsKey}|${name}`;
        const text = disk.textOf(name);
        let known = this.#parsed.get(key);
        if (!known || known.text !== text)
          this.#parsed.set(key, (known = { file: getSourceFile(name, ...rest), text }));
        return known.file;
      },
    } satisfies Partial<TS.CompilerHost>);
  }

  #problems(program: TS.Program, name: string | undefined): Problem[] {
    const ts = this.#ts;
    const errors = (diagnostics: readonly TS.Diagnostic[], isSyntax = false): Problem[] =>
      diagnostics
        .filter(({ category }) => category === ts.DiagnosticCategory.Error)
        .map(({ code, messageText, file, start }) => {
          const message = ts.flattenDiagnosticMessageText(messageText, '\n');
          return { code, message, file: file?.fileName, offset: start, isSyntax };
        });
    const file = name === undefined ? undefined : program.getSourceFile(name);
    if (name !== undefined && !file) return [];
    const syntax = errors(program.getSyntacticDiagnostics(file), true);
    if (syntax.length > 0) return syntax;
    const { declaration, composite } = program.getCompilerOptions();
    return errors([
      ...(file ? [] : program.getConfigFileParsingDiagnostics()),
      ...(file ? [] : [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()]),
      ...program.getSemanticDiagnostics(file),
      ...(declaration || composite ? program.getDeclarationDiagnostics(file) : []),
    ]);
  }
}

function importsOf(program: TS.Program, name: string): string[] {
  const checker = program.getTypeChecker();
  const { imports } = program.getSourceFile(name) as TS.SourceFile & { imports: TS.StringLiteralLike[] };
  return imports
    .flatMap((specifier) => checker.getSymbolAtLocation(specifier)?.declarations ?? [])
    .map((declaration) => declaration.getSourceFile().fileName);
}

function declarationsOf(program: TS.Program, name: string): Map<string, string> | undefined {
  const outputs = new Map<string, string>();
  const write: TS.WriteFileCallback = (file, text) => void (file.endsWith('ts') && outputs.set(file, text));
  const { diagnostics } = (program.emit as Emit)(program.getSourceFile(name)!, write, undefined, true, undefined, true);
  return diagnostics.length === 0 && outputs.size > 0 ? outputs : undefined;
}
