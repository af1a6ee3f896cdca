// Asks a live model about every wanted position.
import path from 'node:path';
import type { Logger } from '@faultline/api';
import { readText } from '@faultline/plugin-kit';
import { findPositions, type Position } from '../code/positions.js';
import type { ParsedFile } from '../code/syntax.js';
import { Chat, type Spending } from '@faultline/plugin-kit/chat';
import type { LiveSettings } from '@faultline/plugin-kit/model';
import { extractCandidates, type Candidate } from './candidates.js';
import { buildPrompts, SYSTEM_PROMPT, TEMPLATE, type Prompt } from './prompts.js';

export interface Answer {
  position: Position;
  prompt?: string;
  /** Absent where no reply came. */
  candidates?: Candidate[];
}

/** All that a model said, live or in a recording. */
export interface Interview {
  answers: Answer[];
  /** Blocks that name no position of their request. */
  nrUnlabelled: number;
  spending: Spending;
  metaInfo: object;
}

export interface Subject {
  files: readonly ParsedFile[];
  isWanted(position: Position): boolean;
  signal: AbortSignal;
}

export async function askModel(subject: Subject, settings: LiveSettings, logger: Logger): Promise<Interview> {
  const template = settings.template ? readText(settings.template) : TEMPLATE;
  const system = settings.systemPrompt ? readText(settings.systemPrompt).trim() : SYSTEM_PROMPT;
  const positions = subject.files.flatMap(findPositions).filter(subject.isWanted);
  const prompts = buildPrompts(positions, template, settings.positionsPerRequest);
  const chat = new Chat(settings, system, logger, 'mutants');
  const questions = prompts.map((prompt) => ({ text: prompt.text, place: placeOf(prompt) }));
  const replies = await chat.askAll(questions, subject.signal);

  const answers = new Map<Position, Answer>();
  let nrUnlabelled = 0;
  prompts.forEach(({ positions: asked, text }, index) => {
    const reply = replies[index];
    for (const position of asked) answers.set(position, { position, prompt: text, candidates: reply ? [] : undefined });
    for (const candidate of extractCandidates(reply ?? '')) {
      const position = asked.length === 1 ? asked[0] : asked[(candidate.label ?? 0) - 1];
      if (position) answers.get(position)!.candidates!.push(candidate);
      else nrUnlabelled++;
    }
  });
  return {
    answers: positions.map((position) => answers.get(position)!),
    nrUnlabelled,
    spending: chat.spending,
    metaInfo: metaInfoOf(settings, positions.length),
  };
}

function placeOf({ positions }: Prompt): string {
  const { file, start } = positions[0]!;
  return `${file.name}:${file.source.positionOf(start).line}`;
}

function metaInfoOf(settings: LiveSettings, nrPositions: number): object {
  return {
    modelName: settings.model,
    temperature: settings.temperature,
    maxTokens: settings.maxTokens,
    maxNrPrompts: nrPositions,
    rateLimit: settings.requestsPerMinute && Math.round(60_000 / settings.requestsPerMinute),
    nrAttempts: settings.attempts,
    template: path.basename(settings.template ?? 'faultline'),
    systemPrompt: path.basename(settings.systemPrompt ?? 'faultline'),
    mutate: '',
    ignore: '',
    benchmark: false,
  };
}
