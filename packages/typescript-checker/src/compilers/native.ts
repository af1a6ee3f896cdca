// TypeScript 7, which runs as a process of its own and asks this one for files.
import { type ProjectPackage, readJson } from '@faultline/plugin-kit';
import type { Disk } from '../disk.js';
import type { Compiler, Problem, Program } from './compiler.js';
import { type Diagnostic, type NativeProject, type Snapshot, startApi } from './native-api.js';

const ERROR = 1;

export async function startNativeCompiler(typescript: ProjectPackage, root: string, disk: Disk): Promise<Compiler> {
  const namesByRealPath = new Map<string, Set<string>>();
  const api = await startApi(typescript, root, disk, (name) => {
    const real = disk.realPath(name);
    namesByRealPath.set(real, (namesByRealPath.get(real) ?? new Set<string>()).add(name));
  });
  const [changed, created] = [new Set<string>(), new Set<string>()];
  /** The projects that are up to date in the present snapshot. */
  const fresh = new Map<string, NativeProject>();
  let snapshot: Snapshot | undefined;
  disk.onChange((file, isNew) => {
    for (const name of namesByRealPath.get(file) ?? [file]) (isNew ? created : changed).add(name);
    fresh.clear();
  });

  function open(configFile: string): Program {
    if (api.emits) checkAgainstDeclarations(configFile, disk);
    let project: NativeProject | undefined;
    const current = (): NativeProject => {
      if (fresh.has(configFile)) return fresh.get(configFile)!;
      const previous = snapshot;
      snapshot = api.next(previous, { changed: [...changed], created: [...created] }, project ?? configFile);
      previous?.dispose();
      for (const known of [changed, created, fresh]) known.clear();
      project = snapshot.getProjects().find(({ configFileName }) => configFileName === configFile);
      if (!project) throw new Error(`TypeScript ${typescript.version} could not open ${configFile}.`);
      fresh.set(configFile, project);
      return project;
    };
    return {
      settings: () => current().program.getCompilerOptions(),
      files: () => current().program.getSourceFileNames(),
      problems: (file) => problemsOf(current(), file),
      importsOf: (file) => importsOf(current(), file),
      declarationsOf: (file) => declarationsOf(current(), file),
    };
  }
  return { open, close: api.close };
}

/** The API acts as an editor does, and takes a referenced project's sources where `tsc` takes its output. */
function checkAgainstDeclarations(configFile: string, disk: Disk): void {
  const config = readJson(configFile) as { references?: unknown; compilerOptions?: object };
  if (!config.references) return;
  const compilerOptions = { ...config.compilerOptions, disableSourceOfProjectReferenceRedirect: true };
  disk.write(configFile, JSON.stringify({ ...config, compilerOptions }));
}

function problemsOf({ program }: NativeProject, file: string | undefined): Problem[] {
  const syntax = errorsIn(program.getSyntacticDiagnostics(file), true);
  if (syntax.length > 0) return syntax;
  const { declaration, composite } = program.getCompilerOptions();
  return errorsIn([
    ...(file ? [] : program.getConfigFileParsingDiagnostics()),
    ...(file ? [] : [...program.getProgramDiagnostics(), ...program.getGlobalDiagnostics()]),
    ...program.getSemanticDiagnostics(file),
    ...(declaration || composite ? program.getDeclarationDiagnostics(file) : []),
  ]);
}

function errorsIn(diagnostics: Diagnostic[], isSyntax = false): Problem[] {
  const lines = ({ text, messageChain = [] }: Diagnostic): string[] => [
    text,
    ...messageChain.flatMap(lines).map((line) => `  ${line}`),
  ];
  return diagnostics
    .filter(({ category }) => category === ERROR)
    .map((one) => ({ code: one.code, message: lines(one).join('\n'), file: one.fileName, offset: one.pos, isSyntax }));
}

function importsOf({ program, checker }: NativeProject, file: string): string[] {
  const specifiers = [...(program.getSourceFile(file)?.imports ?? [])];
  const modules = specifiers.length > 0 ? checker.getSymbolAtLocation(specifiers) : [];
  return modules.flatMap((symbol) => symbol?.declarations ?? []).map(({ path }) => path);
}

function declarationsOf({ program }: NativeProject, file: string): Map<string, string> | undefined {
  const emitted = program.getDeclarationEmit?.([file]);
  if (!emitted || emitted.diagnostics.length > 0) return undefined;
  const outputs = [...emitted.outputFiles].filter(([name]) => name.endsWith('ts'));
  return outputs.length > 0 ? new Map(outputs.map(([name, { text }]) => [name, text])) : undefined;
}
