// Keeps what one process has worked out from a text for the other processes of the run.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { threadId } from 'node:worker_threads';
import { readFileSync, renameSync, writeFileSync } from '../plain-fs.js';

/** Shorter texts are parsed more quickly than a file is written. */
const LEAST_LENGTH = 4000;

const { parse, stringify } = JSON;
const scratch = process.env.FAULTLINE_SCRATCH;

/** The result must be plain JSON. */
export function remembered<Result>(convert: (text: string) => Result, text: string): Result {
  if (!scratch || text.length < LEAST_LENGTH) return convert(text);
  const file = path.join(scratch, `${convert.name}-${createHash('sha1').update(text).digest('hex')}`);
  try {
    return parse(readFileSync(file, 'utf8')) as Result;
  } catch {
    // Nobody has needed it yet.
  }
  const result = convert(text);
  try {
    const own = `${file}-${process.pid}-${threadId}`;
    writeFileSync(own, stringify(result));
    renameSync(own, file);
  } catch {
    // The others will have to work it out again.
  }
  return result;
}
