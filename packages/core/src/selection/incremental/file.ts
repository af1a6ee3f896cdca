// The incremental file. It holds no time and no absolute path, and has a line for each mutant, so that git shows
// just what has changed.
import fs from 'node:fs';
import type { Logger } from '@faultline/api';
import { isUserError, readJson, writeFileAtomic } from '@faultline/plugin-kit';
import { digestOf } from '../../support/digest.js';
import { isPlainObject } from '../../support/json-schema.js';
import { peekText } from '../../support/peek.js';
import type { Entry } from './keys.js';
import type { LastRun } from './last-run.js';

const FORMAT = 'faultline-incremental';
const FORMAT_VERSION = 1;
/** Deeper values take one line each. */
const INDENTED_LEVELS: Record<string, number> = { verdicts: 2, lastRun: 3 };

export interface Stored {
  /** By source file, then by mutant id. */
  verdicts: Record<string, Record<string, Entry>>;
  lastRun?: LastRun;
}

/** A file that cannot be used is moved out of the way, since it may be another tool's or worth mending. */
export function readStored(file: string, log: Logger): Stored {
  const stored = fs.existsSync(file) ? parse(file) : { verdicts: {} };
  if (typeof stored !== 'string') return stored;
  try {
    if (fs.statSync(file).isFile()) fs.renameSync(file, `${file}.set-aside`);
    log.warn('Set %s aside as %s.set-aside, and will test every mutant: %s.', file, file, stored);
  } catch {
    log.warn('Ignored %s, and will test every mutant: %s.', file, stored);
  }
  return { verdicts: {} };
}

export function writeStored(file: string, stored: Stored): void {
  const content = JSON.parse(JSON.stringify(stored)) as Stored;
  const fields = Object.entries({ format: FORMAT, version: FORMAT_VERSION, checksum: digestOf(content), ...content });
  const lines = fields.map(([name, value]) => `  "${name}": ${layOut(value, INDENTED_LEVELS[name] ?? 0, '  ')}`);
  const text = `{\n${lines.join(',\n')}\n}\n`;
  if (peekText(file).replaceAll('\r\n', '\n') !== text) writeFileAtomic(file, text);
}

/** Gives the reason if it cannot be used. */
function parse(file: string): Stored | string {
  let value: unknown;
  try {
    value = readJson(file);
  } catch (error) {
    // What cannot be read at all is no reason to move it.
    if (isUserError(error) && !('code' in error)) return 'it is damaged';
    throw error;
  }
  const { format, version, checksum, verdicts, lastRun } = isPlainObject(value) ? value : ({} as never);
  if (format !== FORMAT) return "it is not an incremental file of Faultline's";
  if (version !== FORMAT_VERSION) return 'another version of Faultline wrote it';
  const stored = { verdicts, lastRun } as Stored;
  return checksum === digestOf(stored) ? stored : 'it is damaged, or was edited';
}

function layOut(value: unknown, levels: number, indent: string): string {
  if (levels === 0 || typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const inner = `${indent}  `;
  const lines = Object.entries(value).map(
    ([name, item]) => `${inner}${isList ? '' : `${JSON.stringify(name)}: `}${layOut(item, levels - 1, inner)}`,
  );
  const [open, close] = isList ? '[]' : '{}';
  return lines.length > 0 ? `${open}\n${lines.join(',\n')}\n${indent}${close}` : `${open}${close}`;
}
