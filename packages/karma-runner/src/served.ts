// What Karma serves, in terms of the project's own files.
import fs from 'node:fs';
import path from 'node:path';
import { isInside, possibleInputs, relativeName } from '@faultline/plugin-kit';
import { startsWebWorker } from '@faultline/runtime/browser';
import { SWITCHBOARD_NAME } from '@faultline/runtime/switchboard';
import type { KarmaFile, KarmaFiles } from './karma-types.js';

const SCRIPT = /\.([cm]?[jt]sx?|coffee)$/;

export class Served {
  /** The project's scripts in the page, less those that are mutated: any of them may declare tests. */
  readonly testFiles: string[];
  readonly filesByUrl: Record<string, string>;
  readonly startsWorkers: boolean;
  readonly #paths: string[];

  /** With `isBuilt`, the files are a build's output, whose names differ from process to process: none is a test file. */
  constructor(
    { served, included }: KarmaFiles,
    basePath: string,
    private readonly root: string,
    isBuilt: boolean,
  ) {
    const pathOf = (file: KarmaFile): string => path.resolve(file.originalPath ?? file.path);
    const isDependency = (file: KarmaFile): boolean => /[\\/](node_modules|bower_components)[\\/]/.test(pathOf(file));
    const isOwn = (file: KarmaFile): boolean =>
      !isBuilt &&
      [root, path.resolve(basePath)].some((folder) => isInside(folder, pathOf(file))) &&
      !isDependency(file) &&
      fs.existsSync(pathOf(file));
    const scripts = served.filter((file) => isOwn(file) && SCRIPT.test(pathOf(file)));
    const tests = scripts.filter(
      (file) => !fs.readFileSync(pathOf(file), 'latin1').includes(`${SWITCHBOARD_NAME}.at(`),
    );
    const urlOf = ({ path }: KarmaFile): string =>
      path.startsWith(basePath) ? `/base${path.slice(basePath.length)}` : `/absolute${path}`;
    const inOrder = new Set([...included.filter((file) => tests.includes(file)), ...tests]);
    this.testFiles = [...inOrder].map((file) => relativeName(root, pathOf(file)));
    this.filesByUrl = Object.fromEntries(tests.map((file) => [urlOf(file), relativeName(root, pathOf(file))]));
    this.startsWorkers = served.some((file) => !isDependency(file) && startsWebWorker(String(file.content)));
    this.#paths = served.filter(isOwn).map(pathOf);
  }

  /** A bundler does not tell what it has read, so with one it may be anything in the project. */
  inputs(isBundled: boolean): string[] {
    const others = isBundled ? possibleInputs(this.root) : [];
    return [...new Set([...this.#paths, ...others])];
  }
}
