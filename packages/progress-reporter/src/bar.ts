// A bar that is redrawn in the terminal's last line.
import type { Reporter } from '@faultline/api';
import type { Colors } from '@faultline/plugin-kit/report';
import { follow } from './progress.js';

const ERASE_LINE = '\r\x1b[K';

export function bar(colors: Colors): Reporter {
  /** Present while the bar is on the screen. */
  let restoreStreams: (() => void)[] | undefined;
  const release = (): void => {
    for (const restore of restoreStreams ?? []) restore();
    restoreStreams = undefined;
  };
  const erase = (): void => {
    if (!restoreStreams) return;
    release();
    process.stderr.write(ERASE_LINE);
  };
  return follow({
    everyMs: 200,
    show(progress) {
      // A line that wraps could not be erased.
      const room = (process.stderr.columns || 80) - 1;
      const width = Math.floor(Math.min(30, room / 5));
      const filled = Math.floor(progress.share * width);
      const text = ` ${progress.describe()}`.slice(0, room - width);
      release();
      process.stderr.write(
        `${ERASE_LINE}${colors.cyan('█'.repeat(filled))}${colors.dim('░'.repeat(width - filled))}${text}`,
      );
      // The log and other reporters know nothing of the bar, and would write on in its line.
      restoreStreams = [process.stdout, process.stderr].map((stream) => beforeWrite(stream, erase));
    },
    end: erase,
  });
}

/** Returns the function that undoes it. */
function beforeWrite(stream: NodeJS.WriteStream, action: () => void): () => void {
  const { write } = stream;
  stream.write = (...values: unknown[]): boolean => {
    action();
    return Reflect.apply(write, stream, values) as boolean;
  };
  return () => void (stream.write = write);
}
