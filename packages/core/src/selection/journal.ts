// Verdicts go to a journal as they come, a line each, so that `--resume` can go on after any kind of end.
// Each run has a file of its own, and removes it once its report is safe.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions, Logger } from '@faultline/api';
import { isInside, messageOf } from '@faultline/plugin-kit';
import type { Baseline } from '../engine/baseline/baseline.js';
import { digestOf } from '../support/digest.js';
import { optionsText, toolsOf } from '../project/inputs/foundation.js';
import { isInert, isSettings, isStray } from '../project/inputs/kinds.js';
import type { Snapshot } from '../project/inputs/snapshot.js';
import { childrenOf } from '../project/tree.js';
import { isJudgement, type Judgement } from '../engine/judgement.js';
import { reportsFolder } from '../project/own-files.js';
import { peekText } from '../support/peek.js';

const FORMAT_VERSION = 1;
const NO_ROOM = /^(ENOSPC|EDQUOT|EFBIG)$/;

export class Journal {
  readonly #folder: string;
  /** Runs of other parts of the project keep their journals. */
  readonly #prefix: string;
  #header = '';
  /** Null once it has proved impossible to keep. */
  #descriptor: number | null | undefined;
  #firstFolderMade: string | undefined;

  constructor(
    private readonly options: FaultlineOptions,
    private readonly snapshot: Snapshot,
    private readonly log: Logger,
  ) {
    const { mutate, since, shard, testFiles } = options;
    this.#folder = reportsFolder(options);
    this.#prefix = `journal-${digestOf([mutate, since, shard, testFiles]).slice(0, 8)}-`;
  }

  /** Returns the verdicts to go on from, by mutant id. */
  begin({ units, isPartial }: Baseline, sourceDigest: string): Map<string, Judgement> {
    const { options, snapshot } = this;
    const inputs = units.flatMap(({ inputs, files }) => [...inputs, ...files]).filter((name) => snapshot.isFile(name));
    // What a mutant's trials read is not known here, so all of the project counts.
    const mayMatter = (name: string): boolean =>
      !isInert(name) && (isPartial || (!isStray(name) && (!name.startsWith('../') || isSettings(name))));
    const project = digestOf([
      [process.version, toolsOf(snapshot), optionsText(options, { choosing: true }), options.incremental, sourceDigest],
      snapshot.digestOfAll([...snapshot.names.filter(mayMatter), ...inputs]),
    ]);
    this.#header = JSON.stringify({ version: FORMAT_VERSION, project });
    return options.resume ? this.#readEarlier() : new Map();
  }

  /** Throws when the disk is full: a run that went on could keep neither its journal nor its report. */
  add(judgement: Judgement): void {
    this.#write(judgement);
  }

  retract(mutantId: string): void {
    this.#write({ retracted: mutantId });
  }

  close(): void {
    if (typeof this.#descriptor === 'number') fs.closeSync(this.#descriptor);
    this.#descriptor = null;
  }

  /** For a run that has come to its end. */
  remove(): void {
    this.close();
    try {
      for (const file of this.#files()) fs.rmSync(file, { force: true });
      const made = this.#firstFolderMade;
      for (let folder = this.#folder; made && isInside(made, folder); folder = path.dirname(folder))
        fs.rmdirSync(folder);
    } catch {
      // The folder holds reports, or is not ours to change.
    }
  }

  /** Oldest first. */
  #files(): string[] {
    const names = childrenOf(this.#folder).map(({ name }) => name);
    return names
      .filter((name) => name.startsWith(this.#prefix) && name.endsWith('.jsonl'))
      .sort()
      .map((name) => path.join(this.#folder, name));
  }

  #readEarlier(): Map<string, Judgement> {
    const journals = this.#files().map((file) => peekText(file).split(/\r\n?|\n/));
    const fitting = journals.filter(([header]) => header?.trim() === this.#header);
    const verdicts = new Map<string, Judgement>();
    for (const entry of fitting.flat().map(parseLine)) {
      if (isJudgement(entry)) verdicts.set(entry.mutantId, entry);
      else if (entry?.retracted !== undefined) verdicts.delete(entry.retracted);
      // Journals of the first release put a whole test file in doubt.
      else if (entry?.doubted !== undefined)
        for (const [id, { detectedIn, status }] of verdicts)
          if (detectedIn === entry.doubted || (entry.survivors && status === 'Survived')) verdicts.delete(id);
    }
    if (journals.length === 0) this.log.info('There is no interrupted run to resume, so this one starts afresh.');
    else if (fitting.length === 0)
      this.log.warn('The project or its options have changed since the interrupted run, so this one starts afresh.');
    return verdicts;
  }

  #write(entry: object): void {
    if (this.#descriptor === null) return;
    try {
      if (this.#descriptor === undefined) {
        this.#firstFolderMade = fs.mkdirSync(this.#folder, { recursive: true });
        const name = `${this.#prefix}${Date.now()}-${randomBytes(3).toString('hex')}.jsonl`;
        this.#descriptor = fs.openSync(path.join(this.#folder, name), 'ax');
        fs.writeFileSync(this.#descriptor, `${this.#header}\n`);
      }
      fs.writeFileSync(this.#descriptor, `${JSON.stringify(entry)}\n`);
    } catch (error) {
      this.close();
      const message = `Cannot write the journal in ${this.#folder}: ${messageOf(error)}`;
      if (NO_ROOM.test((error as NodeJS.ErrnoException).code ?? ''))
        throw Object.assign(new Error(message), { code: 'ENOSPC' });
      this.log.warn('%s. The run goes on, but cannot be resumed.', message);
    }
  }
}

/** The last line is torn if the run ended while writing it. */
function parseLine(line: string): { retracted?: string; doubted?: string; survivors?: boolean } | undefined {
  try {
    return JSON.parse(line) as object;
  } catch {
    return undefined;
  }
}
