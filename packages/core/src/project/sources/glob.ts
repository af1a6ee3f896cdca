// Globs that also find names with a line break in them, at which a glob's regular expression would stop.
import fs from 'node:fs';
import { type GlobOptions, globSync } from 'tinyglobby';

const BREAKS = '\n\r\u2028\u2029';
/** Unicode keeps these out of all text, for uses such as this. */
const MASKS = '\uFDD0\uFDD1\uFDD2\uFDD3';

const mask = (name: string): string => name.replace(/[\n\r\u2028\u2029]/g, (one) => MASKS[BREAKS.indexOf(one)]!);
const unmask = (name: string): string => name.replace(/[\uFDD0-\uFDD3]/g, (one) => BREAKS[MASKS.indexOf(one)]!);

const masked = {
  readdirSync: (folder: string) =>
    fs
      .readdirSync(unmask(folder), { withFileTypes: true })
      .map((child) => Object.assign(child, { name: mask(child.name) })),
  realpathSync: (file: string) => mask(fs.realpathSync(unmask(file))),
  statSync: (file: string) => fs.statSync(unmask(file)),
} as unknown as GlobOptions['fs'];

export function findNames(glob: string, options: GlobOptions): string[] {
  return globSync(mask(glob), { ...options, fs: masked }).map(unmask);
}
