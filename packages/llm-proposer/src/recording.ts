// The prompts and replies of one command, in the folder of the `llm` recording.
import path from 'node:path';
import { optionsError, readJson, writeFileAtomic } from '@faultline/plugin-kit';

const VERSION = 1;
const FILE_NAME = 'suggestions.json';

export interface Exchange {
  mutantId: string;
  /** From 1. */
  round: number;
  prompt: string;
  reply: string;
}

export function writeRecording(folder: string, exchanges: readonly Exchange[], details: object): string {
  const file = path.join(folder, FILE_NAME);
  writeFileAtomic(file, `${JSON.stringify({ version: VERSION, ...details, exchanges }, undefined, 2)}\n`);
  return file;
}

export function readRecording(folder: string): Exchange[] {
  const file = path.join(folder, FILE_NAME);
  const { version, exchanges } = (readJson(file) ?? {}) as { version?: unknown; exchanges?: Partial<Exchange>[] };
  if (typeof version === 'number' && version > VERSION)
    throw optionsError(`${file} was written by a newer Faultline. Upgrade @faultline/llm-proposer to read it.`);
  const isSound = (one?: Partial<Exchange>): boolean =>
    typeof one?.mutantId === 'string' && typeof one.round === 'number' && typeof one.reply === 'string';
  if (version !== VERSION || !Array.isArray(exchanges) || !exchanges.every(isSound))
    throw optionsError(`${file} is no recording of "faultline suggest". Check llm.replay.`);
  return exchanges as Exchange[];
}
