// `faultline watch`: judges the mutants, then again whatever each save can affect, until it is told to stop.
import type { FaultlineConfig, Report } from '@faultline/api';
import { isUserError } from '@faultline/plugin-kit';
import { colorsFor } from '@faultline/plugin-kit/report';
import { isFailingTests } from '../../engine/baseline/failures.js';
import { type Choice, LiveEngine, type LiveListener } from '../../live/live-engine.js';
import type { Display, Wish } from './display.js';
import { Findings } from './findings.js';
import { PlainOutput } from './plain-output.js';
import { Screen } from './screen.js';

const EXIT_INTERRUPTED = 130;

/** Gives the exit code. */
export async function watch(config: FaultlineConfig, { signal }: { signal: AbortSignal }): Promise<number> {
  const writeLog = (line: string): void => void (display.writeLog ?? process.stderr.write.bind(process.stderr))(line);
  const engine = await LiveEngine.open(config, { writeLog });
  const findings = new Findings();
  /** Ends the work in hand, and the wait for a change. */
  let turn = new AbortController();
  let wish: Wish = 'look';
  const isOver = (): boolean => signal.aborted || wish === 'quit' || wish === 'interrupt';
  const onWish = (given: Wish): void => {
    if (!isOver()) wish = given;
    turn.abort();
  };
  signal.addEventListener('abort', () => turn.abort());
  // Its reader has gone, as `head` does.
  process.stdout.on('error', () => onWish('quit'));

  const report = (): Report => engine.report();
  const colors = colorsFor(process.stdout, engine.options.allowConsoleColors);
  const hasScreen = process.stdout.isTTY && process.env.TERM !== 'dumb';
  const display: Display = hasScreen
    ? new Screen(findings, report, colors, onWish)
    : new PlainOutput(findings, report, colors);
  try {
    while (!isOver()) {
      const choice = choiceFor(wish, findings, report());
      [turn, wish] = [new AbortController(), 'look'];
      const { signal: overtaken } = turn;
      await new Promise<void>((takenIn) => void judge(engine, choice, { findings, display, takenIn }, overtaken));
      await engine.nextChange(overtaken);
      turn.abort();
    }
  } finally {
    display.close();
    await engine.close();
  }
  return (wish as Wish) === 'interrupt' ? EXIT_INTERRUPTED : 0;
}

function choiceFor(wish: Wish, findings: Findings, report: Report): Choice {
  if (wish === 'all') [findings.pattern, findings.showsAll] = ['', true];
  const { pattern } = findings;
  const shown = new Set(findings.workedOnIn(report));
  const survivors = new Set(wish === 'survivors' ? findings.survivorsIn(report).map(({ id }) => id) : []);
  const force: Choice['force'] = ({ id, fileName }) =>
    wish === 'survivors' ? survivors.has(id) : wish !== 'look' && (shown.size === 0 || shown.has(fileName));
  return { force, filter: pattern ? ({ fileName }) => findings.isWanted(fileName) : undefined };
}

interface Audience {
  findings: Findings;
  display: Display;
  /** The engine has seen the files as they are, so that any change from now on is a new one. */
  takenIn(): void;
}

/** Never rejects: a problem is shown, and waited out. */
async function judge(engine: LiveEngine, choice: Choice, audience: Audience, signal: AbortSignal): Promise<void> {
  const { findings, display, takenIn } = audience;
  const onResult: LiveListener['onResult'] = (result, details) => {
    findings.noteResult(result, details);
    display.onNews();
  };
  const listener: LiveListener = {
    onChanges(names) {
      [findings.progress, findings.problem] = ['starting', undefined];
      findings.noteChanges(names);
      if (names.length > 0) display.onSave();
      takenIn();
    },
    onProgress(progress) {
      findings.progress = progress;
      display.onNews();
    },
    onEarlyKill: onResult,
    onResult,
  };
  const onAbort = (): void => takenIn();
  signal.addEventListener('abort', onAbort);
  try {
    await engine.judge(choice, listener, signal);
    findings.forgetAllBut(engine.report());
  } catch (error) {
    findings.problem = signal.aborted ? undefined : problemOf(error);
  }
  takenIn();
  if (signal.aborted) return;
  findings.progress = undefined;
  display.onRest();
}

function problemOf(error: unknown): string {
  if (isFailingTests(error)) return `The tests fail with no mutant:\n${error.failures}`;
  if (isUserError(error)) return error.message;
  return `${(error as Error | undefined)?.stack ?? String(error)}\nThis is a fault in Faultline or a plugin. Please report it.`;
}
