// Watch mode in a terminal: one screen that stays in place, and the keys.
import type { Key } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import type { Report } from '@faultline/api';
import { type Colors, plainLine } from '@faultline/plugin-kit/report';
import type { Display, Wish } from './display.js';
import type { Findings } from './findings.js';
import { wrapped } from './fit.js';
import {
  killLines,
  type Line,
  painted,
  problemLines,
  savedText,
  scoreLines,
  survivorLines,
  warningLines,
} from './lines.js';
import { Terminal } from './terminal.js';

/** A frame waits this long, or this many times as long as the last one took. */
const [FRAME_MS, FRAME_FACTOR] = [80, 20];
const MOST_LOGGED = 3;
const WISHES: Record<string, Wish> = { a: 'all', return: 'all', r: 'shown', f: 'survivors', q: 'quit' };
const HELP = [
  ['a or Enter', 'test all mutants again'],
  ['r', 'test the mutants of the files that are shown again'],
  ['f', 'test only the survivors that are shown again'],
  ['p', 'filter by a file name'],
  ['s', 'show the survivors of all files, or of those being worked on'],
  ['↑ ↓ PgUp PgDn', 'scroll'],
  ['h', 'show or hide this help'],
  ['q', 'quit'],
] as const;

export class Screen implements Display {
  readonly #terminal: Terminal;
  /** The warnings since the last save. */
  #logged: string[] = [];
  #showsHelp = false;
  /** The filter, while it is being typed. */
  #typed: string | undefined;
  #top = 0;
  #timer: NodeJS.Timeout | undefined;
  #frameMs = FRAME_MS;

  constructor(
    private readonly findings: Findings,
    private readonly report: () => Report,
    private readonly colors: Colors,
    private readonly onWish: (wish: Wish) => void,
  ) {
    this.#terminal = new Terminal({ onKey: (key) => this.#onKey(key), onDamage: () => this.#drawIn(0) });
  }

  readonly writeLog = (line: string): void => {
    const text = /^[\d:T.-]+ (?:WARN|ERROR|FATAL) (.*)/s.exec(stripVTControlCharacters(line))?.[1];
    if (text) this.#logged = [...new Set([...this.#logged, plainLine(text.trim(), 300)])].slice(-MOST_LOGGED);
    this.onNews();
  };

  onSave(): void {
    [this.#top, this.#logged, this.#showsHelp] = [0, [], false];
    this.onNews();
  }

  onNews(): void {
    if (!this.#timer) this.#drawIn(this.#frameMs);
  }

  onRest(): void {
    this.#drawIn(0);
  }

  /** Leaves the score behind. */
  close(): void {
    clearTimeout(this.#timer);
    this.#terminal.close();
    const report = this.report();
    if (Object.keys(report.files).length > 0)
      process.stdout.write(
        scoreLines(report)
          .map((line) => `${painted(line, this.colors)}\n`)
          .join(''),
      );
  }

  #onKey(key: Key): void {
    const { name = '', ctrl } = key;
    const page = Math.max(1, this.#terminal.size.rows - 6);
    const scrolls: Record<string, number> = {
      up: -1,
      k: -1,
      down: 1,
      j: 1,
      pageup: -page,
      pagedown: page,
      space: page,
    };
    if (ctrl && (name === 'c' || name === 'd')) this.onWish(name === 'c' ? 'interrupt' : 'quit');
    else if (ctrl) return;
    else if (this.#typed !== undefined) this.#type(key, this.#typed);
    else if (Object.hasOwn(scrolls, name)) this.#top += scrolls[name]!;
    else {
      this.#showsHelp = name === 'h' && !this.#showsHelp;
      if (name === 'p') this.#typed = '';
      if (name === 's') this.findings.showsAll = !this.findings.showsAll;
      if (Object.hasOwn(WISHES, name)) this.onWish(WISHES[name]!);
      this.#top = 0;
    }
    this.#drawIn(0);
  }

  #type({ name, sequence = '' }: Key, typed: string): void {
    if (name === 'return') {
      this.findings.pattern = typed.trim();
      this.onWish('look');
    }
    if (name === 'return' || name === 'escape') this.#typed = undefined;
    else if (name === 'backspace') this.#typed = [...typed].slice(0, -1).join('');
    else if (!/\p{Cc}/u.test(sequence)) this.#typed = typed + sequence;
  }

  #drawIn(delayMs: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      const start = performance.now();
      this.#timer = undefined;
      this.#terminal.draw(this.#rows().map((row) => painted(row, this.colors)));
      this.#frameMs = Math.max(FRAME_MS, FRAME_FACTOR * (performance.now() - start));
    }, delayMs);
  }

  #rows(): Line[] {
    const { columns, rows } = this.#terminal.size;
    const report = this.report();
    const fit = (lines: Line[]): Line[] => lines.flatMap((line) => wrapped(line, columns));
    const hasScore = !this.findings.problem && Object.keys(report.files).length > 0;
    const head = fit([[['Faultline', 'bold'], '  ', ...(hasScore ? scoreLines(report)[0]! : [])], []]);
    const foot = fit([this.#status()]);
    const room = Math.max(0, rows - head.length - foot.length - 1);
    const body = fit(this.#body(report, Math.max(2, room >> 2), Math.max(0, this.#top) + room));
    while (body.at(-1)?.length === 0) body.pop();
    this.#top = Math.max(0, Math.min(this.#top, body.length - room));
    const shown = Array.from({ length: room }, (_, at) => body[this.#top + at] ?? []);
    const more = [this.#top > 0 && '↑', this.#top + room < body.length && '↓'].filter(Boolean).join(' ');
    return [...head, ...shown, more ? [[`${more} more`, 'dim'] as Line[number]] : [], ...foot].slice(-rows);
  }

  #body(report: Report, mostKills: number, mostGroups: number): Line[] {
    const { findings } = this;
    if (this.#showsHelp) return HELP.map(([key, does]) => [[key.padEnd(15), 'bold'], does]);
    if (findings.problem) return problemLines(findings.problem);
    const logged = this.#logged.flatMap((text): Line[] => [[[text, 'yellow']], []]);
    if (Object.keys(report.files).length === 0) return findings.progress ? logged : [...logged, ...scoreLines(report)];
    const survivors = survivorLines(findings, report, mostGroups);
    return [...logged, ...killLines(findings, report, mostKills), ...survivors, ...warningLines(report)];
  }

  #status(): Line {
    const { progress, saved, problem } = this.findings;
    if (this.#typed !== undefined) return [['Filter by file name: ', 'bold'], plainLine(this.#typed), ['_', 'dim']];
    const keys: Line = this.#terminal.hasKeys ? [['  Press h for help, q to quit.', 'dim']] : [];
    if (!progress) return [problem ? ['Waiting for a fix.', 'red'] : ['Waiting for changes.', 'green'], ...keys];
    if (progress === 'starting')
      return [[saved.length > 0 ? `Changed: ${savedText(saved)}` : 'Starting.', 'yellow'], ...keys];
    const doing = progress.stage === 'baseline' ? 'Running the tests with no mutant' : 'Testing mutants';
    return [[`${doing}: ${progress.done} of ${progress.total}.`, 'yellow'], ...keys];
  }
}
