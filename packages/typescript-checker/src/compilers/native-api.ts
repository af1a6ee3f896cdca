// The two forms of TypeScript 7's API: that of 7.0, which it calls unstable, and that of later releases.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { optionsError, type ProjectPackage, readJson } from '@faultline/plugin-kit';
import type { Disk } from '../disk.js';
import type { CompilerSettings } from './compiler.js';

export interface Diagnostic {
  fileName?: string;
  pos: number;
  code: number;
  category: number;
  text: string;
  messageChain?: Diagnostic[];
}

type Diagnose = (file?: string) => Diagnostic[];

export interface NativeProject {
  id: string;
  configFileName?: string;
  checker: { getSymbolAtLocation(nodes: object[]): ({ declarations: { path: string }[] } | undefined)[] };
  program: Record<
    `get${'Syntactic' | 'Semantic' | 'Declaration' | 'Program' | 'Global' | 'ConfigFileParsing'}Diagnostics`,
    Diagnose
  > & {
    getCompilerOptions(): CompilerSettings;
    getSourceFileNames(): string[];
    getSourceFile(file: string): { imports: object[] } | undefined;
    getDeclarationEmit?(files: string[]): { diagnostics: Diagnostic[]; outputFiles: Map<string, { text: string }> };
  };
}

export interface Snapshot {
  getProjects(): NativeProject[];
  update(request: object): Snapshot;
  dispose(): void;
}

interface Api {
  createSnapshot(request: object): Snapshot;
  updateSnapshot(request: object): Snapshot;
  close(): void;
}

export interface Changes {
  changed: string[];
  created: string[];
}

export interface NativeApi {
  /** Whether it can give declaration files. If not, it checks a project against the sources of those it refers to. */
  emits: boolean;
  /** `project` is a config file to open, or an open project that must be brought up to date. */
  next(previous: Snapshot | undefined, changes: Changes, project: string | NativeProject): Snapshot;
  close(): void;
}

/** `onRead` learns each name by which the compiler knows a file. */
export async function startApi(
  typescript: ProjectPackage,
  cwd: string,
  disk: Disk,
  onRead: (name: string) => void,
): Promise<NativeApi> {
  const { exports = {} } = readJson(path.join(typescript.folder, 'package.json')) as {
    exports?: Record<string, unknown>;
  };
  const load = async <Module>(entry: string): Promise<Module> => {
    const file = exports[entry];
    if (typeof file === 'string') return import(pathToFileURL(path.join(typescript.folder, file)).href);
    throw optionsError(
      `The typescript checker does not know the API of TypeScript ${typescript.version}. Upgrade @faultline/typescript-checker.`,
    );
  };
  const isEarly = './unstable/sync' in exports && !('./sync' in exports);
  const { API } = await load<{ API: new (options: object) => Api }>(isEarly ? './unstable/sync' : './sync');
  const { useOS, noop } = isEarly
    ? {}
    : (await load<{ serverFS: Record<string, symbol | undefined> }>('./fs')).serverFS;
  const fs = {
    readFile: (file: string) => (onRead(file), disk.textOf(file) ?? useOS),
    fileExists: (file: string) => disk.textOf(file) !== undefined || useOS,
    directoryExists: (folder: string) => disk.hasFolder(folder) || useOS,
    realpath: (file: string) => disk.realPath(file),
    ...(isEarly ? {} : { getAccessibleEntries: useOS, stat: useOS, writeFile: noop, removeFile: noop }),
  };
  const api = new API({ cwd, fs });
  return {
    emits: !isEarly,
    next(previous, changes, project) {
      const openProjects = typeof project === 'string' ? [project] : undefined;
      if (isEarly) return api.updateSnapshot({ openProjects, fileChanges: changes });
      const ensurePrograms = typeof project === 'string' ? undefined : [project.id];
      const request = { openProjects, ensurePrograms, fileNotifications: changes };
      return previous ? previous.update(request) : api.createSnapshot(request);
    },
    close: () => api.close(),
  };
}
