// Makes the absolute paths in variables and options mean in a mirror what they mean in the user's folder.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isInside } from '@faultline/plugin-kit';
import { isPlainObject } from '../support/json-schema.js';

interface Folders {
  mirror: string;
  original: string;
}

/** A path may be all of a text, an entry in a list, or the value of a flag. */
const EDGE = `\\s"'=,;${path.delimiter}`;

/** Looks into lists and objects too. `temp` holds the mirrors, and may itself lie in the workspace. */
export function movePaths<Value>(value: Value, folders: Folders, temp: string): Value {
  const move = (item: unknown): unknown => {
    if (typeof item === 'string') return moveInText(item, folders, temp);
    if (Array.isArray(item)) return item.map(move);
    return isPlainObject(item) ? Object.fromEntries(Object.entries(item).map(([key, one]) => [key, move(one)])) : item;
  };
  return move(value) as Value;
}

function moveInText(text: string, { mirror, original }: Folders, temp: string): string {
  const spellings = [
    { from: pathToFileURL(original).href, to: pathToFileURL(mirror).href, fileOf: fileURLToPath },
    { from: original, to: mirror, fileOf: path.normalize },
  ];
  return spellings.reduce((result, { from, to, fileOf }) => {
    if (!result.includes(from)) return result;
    const start = from.replace(/[^\w/]/g, '\\$&');
    return result.replace(
      new RegExp(`(?<=^|[${EDGE}])${start}([\\\\/][^${EDGE}]*)?(?=$|[${EDGE}])`, 'g'),
      (all, rest = '') => {
        const file = attempt(() => fileOf(all));
        if (file === undefined || isInside(temp, file) || (file !== original && isInside(file, temp))) return all;
        // What the mirror leaves out can be found only where it is.
        const isLeftOut = fs.existsSync(file) && !fs.existsSync(fileOf(to + rest));
        return isLeftOut ? all : to + rest;
      },
    );
  }, text);
}

function attempt(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
