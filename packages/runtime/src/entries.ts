// The functions that a trial has entered. One whose text it has read, from the function or from its file, counts too.
import { callerFiles } from './caller.js';
import { readFileSync } from './plain-fs.js';
import { board } from './realms.js';
import { SWITCHBOARD_NAME } from './switchboard.js';

/** A compiler may write 1000 as `1e3`. */
const ENTRY = new RegExp(`${SWITCHBOARD_NAME}\\.enter\\(([\\de]+)\\)`, 'g');
const SCRIPT = /\.[cm]?[jt]sx?$/;
const NODES_FS = /^node:(internal\/)?fs\b/;

export class Entries {
  readonly #undo: (() => boolean)[] = [];
  #isWhole = true;

  constructor(
    realms: readonly object[],
    private readonly staysLoaded: (file: string) => boolean,
  ) {
    for (const realm of realms) {
      const { prototype } = (realm as typeof globalThis).Function;
      const { toString } = prototype;
      const watched = new Proxy(toString, { apply: (...call) => enterAllIn(Reflect.apply(...call)) });
      this.#isWhole &&= Reflect.set(prototype, 'toString', watched);
      this.#undo.push(() => prototype.toString === watched && Reflect.set(prototype, 'toString', toString));
    }
  }

  /** Call as a file of the project is being opened. */
  readonly noteRead = (file: string, isSync: boolean): void => {
    if (!SCRIPT.test(file)) return;
    const reader = callerFiles().find((caller) => !NODES_FS.test(caller)) ?? '';
    const isLoader = reader.startsWith('node:internal/modules') || (isSync && this.staysLoaded(reader));
    try {
      if (!isLoader) enterAllIn(readFileSync(file, 'latin1'));
    } catch {
      // The reader will get nothing either.
    }
  };

  /** Their sites, unless they are among the trial's reach. Nothing if some may have gone unseen. */
  end(): number[] | undefined {
    for (const undo of this.#undo.reverse()) undo();
    return this.#isWhole ? board.takeReach().filter((_, at) => at % 2 === 0) : undefined;
  }
}

function enterAllIn(text: string): string {
  for (const [, site] of text.matchAll(ENTRY)) board.enter(Number(site));
  return text;
}
