// Asks the model for a test for each survivor, has core check it, and asks again with what went wrong.
import type { Logger, ProjectTestFile, ProposedTest, ProposerContext, Survivor } from '@faultline/api';
import { messageOf } from '@faultline/plugin-kit';
import { Chat } from '@faultline/plugin-kit/chat';
import type { LiveSettings, Settings } from '@faultline/plugin-kit/model';
import { counted } from '@faultline/plugin-kit/report';
import { type Attempt, promptFor, SYSTEM_PROMPT } from './prompts.js';
import { type Exchange, readRecording, writeRecording } from './recording.js';
import { codeIn, testFrom } from './reply.js';

interface Task {
  survivor: Survivor;
  file: ProjectTestFile;
  attempts: Attempt[];
}

/** Gives a reply, or nothing, for each task's prompt. */
type Ask = (tasks: Task[], prompts: string[], round: number) => Promise<(string | undefined)[]>;

export async function proposeFromModel(
  context: ProposerContext,
  settings: Settings,
  rounds: number,
  log: Logger,
): Promise<void> {
  if ('replay' in settings) {
    const recorded = readRecording(settings.replay);
    const replyTo = ({ survivor }: Task, round: number): string | undefined =>
      recorded.find((one) => one.mutantId === survivor.id && one.round === round)?.reply;
    return converse(context, rounds, log, (tasks, _, round) =>
      Promise.resolve(tasks.map((task) => replyTo(task, round))),
    );
  }
  const chat = new Chat(settings, SYSTEM_PROMPT, log, 'test');
  const exchanges: Exchange[] = [];
  await converse(context, rounds, log, async (tasks, prompts, round) => {
    const places = tasks.map(({ survivor }) => `${survivor.fileName}:${survivor.location.start.line}`);
    const replies = await chat.askAll(
      prompts.map((text, at) => ({ text, place: places[at]! })),
      context.signal,
    );
    replies.forEach(
      (reply, at) => reply && exchanges.push({ mutantId: tasks[at]!.survivor.id, round, prompt: prompts[at]!, reply }),
    );
    if (replies.some(Boolean)) record(settings, exchanges, chat, log);
    return replies;
  });
  const { totalPromptTokens, totalCompletionTokens, nrOverBudget } = chat.spending;
  log.info(
    'The model gave %s, for %d tokens.',
    counted(exchanges.length, 'answer'),
    totalPromptTokens + totalCompletionTokens,
  );
  if (nrOverBudget > 0)
    log.warn(
      'The token budget did not cover %s. Raise llm.tokenBudget, or run again: cached replies are free.',
      counted(nrOverBudget, 'request'),
    );
}

async function converse(context: ProposerContext, rounds: number, log: Logger, ask: Ask): Promise<void> {
  const { survivors, testFiles, signal } = context;
  let tasks = survivors.flatMap((survivor): Task[] => {
    const file = fileFor(survivor, testFiles);
    return file ? [{ survivor, file, attempts: [] }] : [];
  });
  if (tasks.length < survivors.length)
    log.warn(
      'The model is not asked about %s, for which no test file was found.',
      counted(survivors.length - tasks.length, 'mutant'),
    );
  const names = new Set<string>();
  for (let round = 1; round <= rounds && tasks.length > 0; round++) {
    const replies = await ask(
      tasks,
      tasks.map(({ survivor, file, attempts }) => promptFor(survivor, file, attempts)),
      round,
    );
    signal.throwIfAborted();
    // A model that gives no reply, or calls the mutant equivalent, would do so again.
    const answered = tasks.flatMap((task, at) => {
      const [reply, code] = [replies[at], codeIn(replies[at] ?? '')];
      return reply && (code || !/\bEQUIVALENT\b/.test(reply)) ? { task, reply: code ?? reply, code } : [];
    });
    const proposed: { task: Task; test: ProposedTest }[] = [];
    for (const { task, reply, code } of answered) {
      const test = code ? testFrom(code, task.file, names) : 'The reply has no fenced code block.';
      if (typeof test === 'string') task.attempts.push({ reply, problem: test });
      else {
        names.add(test.name);
        proposed.push({ task, test: { ...test, mutantIds: idsNear(task.survivor, tasks) } });
      }
    }
    const checks = await context.check(proposed.map(({ test }) => test));
    const killed = new Set(checks.flatMap((check) => check.killed));
    proposed.forEach(({ task, test }, at) => {
      if (checks[at]!.killed.length === 0) names.delete(test.name);
      const reply = [...(test.imports ?? []), test.code].join('\n');
      task.attempts.push({ reply, problem: checks[at]!.problem ?? 'It does not fail with this change.' });
    });
    tasks = answered.map(({ task }) => task).filter(({ survivor }) => !killed.has(survivor.id));
  }
}

/** Where no test runs any of its file, one that names that file will do. */
function fileFor(
  { testFiles: near, fileName }: Survivor,
  testFiles: readonly ProjectTestFile[],
): ProjectTestFile | undefined {
  const scripts = testFiles.filter(({ name }) => /\.[cm]?[jt]sx?$/.test(name));
  const stem = /([^/]*?)(\/index)?\.\w+$/.exec(fileName)?.[1];
  const named = near.flatMap((wanted) => scripts.find(({ name }) => name === wanted) ?? []);
  return named[0] ?? scripts.find(({ content }) => stem && content.includes(`/${stem}`)) ?? scripts[0];
}

/** A test for one mutant often kills those on its lines too. */
function idsNear(own: Survivor, tasks: readonly Task[]): string[] {
  const isNear = ({ fileName, location: { start, end } }: Survivor): boolean =>
    fileName === own.fileName && start.line <= own.location.end.line && end.line >= own.location.start.line;
  return [...new Set([own, ...tasks.map(({ survivor }) => survivor).filter(isNear)])].map(({ id }) => id);
}

function record({ recordingDir, model }: LiveSettings, exchanges: Exchange[], { spending }: Chat, log: Logger): void {
  try {
    log.debug('The recording is in %s', writeRecording(recordingDir, exchanges, { model, spending }));
  } catch (error) {
    log.warn('Cannot write the recording (%s). Check llm.recordingDir.', messageOf(error));
  }
}
