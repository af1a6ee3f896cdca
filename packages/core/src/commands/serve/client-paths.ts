// Between the client's paths and the project's. The client's start from the server's working folder.
import fs from 'node:fs';
import path from 'node:path';
import { isInside, relativeName } from '@faultline/plugin-kit';
import { nameInProject } from '../../live/places.js';
import { foldersUp } from '../../support/manifest.js';

export class ClientPaths {
  constructor(
    private readonly workingFolder: string,
    private readonly root: string,
  ) {}

  forClient(name: string): string {
    return relativeName(this.workingFolder, path.resolve(this.root, name));
  }

  /**
   * Relative to the project's root, or nothing for a path outside it. Where the project is one folder of an editor's
   * workspace, the editor's paths start from the workspace, and its tree starts with a folder that holds the project.
   */
  inProject(given: string): string | undefined {
    const isPlain = !path.isAbsolute(given) && !given.split(/[\\/]/).includes('..');
    const bases = isPlain ? foldersUp(this.workingFolder) : [];
    const isRelated = (file: string): boolean => isInside(this.root, file) || isInside(file, this.root);
    const found = bases
      .map((base) => path.resolve(base, given))
      .find((file, index) => (index === 0 || isRelated(file)) && fs.existsSync(file));
    const file = found ?? path.resolve(this.workingFolder, given);
    const standsForProject = isInside(file, this.root) && (found !== undefined || isWithinRepository(file));
    return standsForProject ? '' : nameInProject(this.root, file);
  }
}

function isWithinRepository(folder: string): boolean {
  return foldersUp(folder)
    .slice(1)
    .some((above) => fs.existsSync(path.join(above, '.git')));
}
