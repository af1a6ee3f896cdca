// Takes the terminal over, and gives it back as it was, however the process ends.
import readline from 'node:readline';

/** The second screen, no cursor, and no wrapping, so that a line that is wider than it seems cannot move the others. */
const [ENTER, LEAVE] = ['\x1b[?1049h\x1b[?25l\x1b[?7l', '\x1b[?7h\x1b[?25h\x1b[?1049l'];

interface Listener {
  onKey(key: readline.Key): void;
  /** What was drawn is gone, or has another size now. */
  onDamage(): void;
}

export class Terminal {
  readonly hasKeys = Boolean(process.stdin.isTTY);
  #drawn: string[] = [];
  #isOurs = false;

  constructor(private readonly listener: Listener) {
    process.on('exit', this.#leave);
    process.stdout.on('resize', this.#redraw);
    process.on('SIGCONT', this.#enter);
    if (this.hasKeys) {
      readline.emitKeypressEvents(process.stdin);
      // A terminal that has gone gives an error, and a signal too.
      process.stdin.on('keypress', this.#onKey).on('error', () => undefined);
    }
    this.#enter();
  }

  get size(): { columns: number; rows: number } {
    return { columns: process.stdout.columns || 80, rows: process.stdout.rows || 24 };
  }

  /** Writes only the rows that differ. */
  draw(rows: string[]): void {
    if (!this.#isOurs) return;
    const text = rows.map((row, at) => (row === this.#drawn[at] ? '' : `\x1b[${at + 1};1H\x1b[2K${row}`)).join('');
    this.#drawn = rows;
    if (text) process.stdout.write(text);
  }

  close(): void {
    this.#leave();
    process.off('exit', this.#leave).off('SIGCONT', this.#enter);
    process.stdout.off('resize', this.#redraw);
    if (this.hasKeys) process.stdin.off('keypress', this.#onKey).pause();
  }

  readonly #onKey = (_text: string | undefined, key: readline.Key): void => {
    if (!key.ctrl || key.name !== 'z' || process.platform === 'win32') return this.listener.onKey(key);
    this.#leave();
    // To the whole group, as the terminal would send it, so that `npm run` stops too.
    process.kill(0, 'SIGTSTP');
    this.#enter();
  };

  readonly #enter = (): void => {
    this.#setRaw(false);
    this.#setRaw(true);
    if (!this.#isOurs) process.stdout.write(ENTER);
    this.#isOurs = true;
    this.#redraw();
  };

  readonly #leave = (): void => {
    if (!this.#isOurs) return;
    this.#isOurs = false;
    this.#setRaw(false);
    process.stdout.write(LEAVE);
  };

  readonly #redraw = (): void => {
    this.#drawn = [];
    this.listener.onDamage();
  };

  #setRaw(isRaw: boolean): void {
    if (this.hasKeys) process.stdin.setRawMode(isRaw);
  }
}
