// The questions of `faultline init`. With nobody to ask, each gets its suggested answer.
import readline from 'node:readline/promises';

export interface Dialogue {
  say(line: string): void;
  confirm(question: string, suggested: boolean): Promise<boolean>;
  /** Gives nothing only if nobody can be asked and nothing is suggested. */
  choose(question: string, choices: string[], suggested?: string): Promise<string | undefined>;
}

/** `input` is absent where nobody can be asked. */
export function dialogue(input: NodeJS.ReadableStream | undefined, signal: AbortSignal): Dialogue {
  const say = (line: string): void => void process.stdout.write(`${line}\n`);

  async function choose(question: string, choices: string[], suggested?: string): Promise<string | undefined> {
    if (!input) return suggested;
    // The terminal keeps its own line editing, so that Ctrl-C stays a signal.
    const lines = readline.createInterface({ input, terminal: false });
    const prompt = (): boolean =>
      process.stdout.write(`${question} (${choices.join(', ')})${suggested ? ` [${suggested}]` : ''} `);
    const close = (): void => lines.close();
    signal.addEventListener('abort', close);
    try {
      prompt();
      for await (const line of lines) {
        const typed = line.trim().toLowerCase() || suggested;
        const matches = choices.filter((choice) => typed && choice.startsWith(typed));
        if (matches.length === 1 || matches.includes(typed!)) return matches.includes(typed!) ? typed : matches[0];
        prompt();
      }
      signal.throwIfAborted();
      return suggested;
    } finally {
      signal.removeEventListener('abort', close);
      close();
    }
  }

  return {
    say,
    choose,
    confirm: async (question, suggested) => (await choose(question, ['yes', 'no'], suggested ? 'yes' : 'no')) === 'yes',
  };
}
