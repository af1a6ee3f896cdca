// What the checker needs of a compiler, whichever version of TypeScript the project has.
import { findProjectPackage, optionsError, requireProjectPackage } from '@faultline/plugin-kit';
import type { Disk } from '../disk.js';

const NATIVE_ALIAS = '@typescript/native';
const OLDEST = 5;

/** An error that `tsc` would report. */
export interface Problem {
  code: number;
  message: string;
  file?: string;
  /** In UTF-16 units. */
  offset?: number;
  isSyntax?: boolean;
}

export interface CompilerSettings {
  composite?: boolean;
  declaration?: boolean;
  isolatedDeclarations?: boolean;
  jsxFactory?: string;
  noUnusedLocals?: boolean;
  noUnusedParameters?: boolean;
  stripInternal?: boolean;
}

/** The program of one config file. Every answer is for the disk as it is now. */
export interface Program {
  settings(): CompilerSettings;
  files(): readonly string[];
  /** In one file, or else all, those of the config too. */
  problems(file?: string): Problem[];
  /** The files to which the imports of this one lead. Their letter case may differ from that in `files`. */
  importsOf(file: string): string[];
  /** The declaration files that it compiles to, by name. Nothing if they cannot be had. */
  declarationsOf(file: string): Map<string, string> | undefined;
}

export interface Compiler {
  open(configFile: string): Program;
  close(): void;
}

export async function loadCompiler(root: string, disk: Disk, prefersAlias: boolean): Promise<Compiler> {
  const alias = findProjectPackage(root, NATIVE_ALIAS);
  const usual = findProjectPackage(root, 'typescript');
  const typescript = (prefersAlias ? (alias ?? usual) : (usual ?? alias)) ?? requireProjectPackage(root, 'typescript');
  if (typescript.major < OLDEST) {
    throw optionsError(
      `The typescript checker needs TypeScript ${OLDEST} or later, but this project has ${typescript.version}. Upgrade it, or take "typescript" out of "checkers".`,
    );
  }
  return typescript.major < 7
    ? new (await import('./classic.js')).ClassicCompiler(typescript, disk)
    : (await import('./native.js')).startNativeCompiler(typescript, root, disk);
}
