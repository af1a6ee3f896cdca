// Small projects written inline, in a temp folder, and run for real.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { FaultlineConfig, Report } from '@faultline/api';
import { runMutationTest } from '@faultline/core';

/** Contents by file name. An object is written as JSON. */
export type InlineFiles = Record<string, string | Uint8Array | object>;

export interface ProjectOptions {
  /** The folder whose `node_modules` the project borrows. Default: the nearest one from the working directory up. */
  dependenciesFrom?: string;
}

export interface InlineProject {
  root: string;
  write(files: InlineFiles): void;
  read(name: string): string;
  /** Runs Faultline in this process, with no reporter and no log unless `config` asks for them. */
  run(config?: FaultlineConfig): Promise<Report>;
  remove(): void;
}

/** Unless `files` has a `package.json`, the project gets one that makes `.js` files ES modules. */
export function createProject(
  files: InlineFiles,
  { dependenciesFrom = process.cwd() }: ProjectOptions = {},
): InlineProject {
  const root = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-project-')));
  const project: InlineProject = {
    root,
    write(files) {
      for (const [name, content] of Object.entries(files)) {
        const isData = typeof content === 'string' || content instanceof Uint8Array;
        fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
        fs.writeFileSync(path.join(root, name), isData ? content : JSON.stringify(content, undefined, 2));
      }
    },
    read: (name) => fs.readFileSync(path.join(root, name), 'utf8'),
    run: async (config) => (await runMutationTest({ root, reporters: [], logLevel: 'off', ...config })).report,
    remove: () => fs.rmSync(root, { recursive: true, force: true, maxRetries: 3 }),
  };
  project.write({ 'package.json': { name: 'inline', private: true, type: 'module' }, ...files });
  const dependencies = nearestDependencies(path.resolve(dependenciesFrom));
  const link = path.join(root, 'node_modules');
  if (dependencies && !fs.existsSync(link)) fs.symlinkSync(dependencies, link, 'junction');
  return project;
}

export async function runInline(
  files: InlineFiles,
  config?: FaultlineConfig,
  options?: ProjectOptions,
): Promise<Report> {
  const project = createProject(files, options);
  try {
    return await project.run(config);
  } finally {
    project.remove();
  }
}

function nearestDependencies(folder: string): string | undefined {
  const candidate = path.join(folder, 'node_modules');
  // Tools make such a folder just for their caches.
  if (fs.existsSync(candidate) && fs.readdirSync(candidate).some((name) => !name.startsWith('.'))) return candidate;
  return path.dirname(folder) === folder ? undefined : nearestDependencies(path.dirname(folder));
}
