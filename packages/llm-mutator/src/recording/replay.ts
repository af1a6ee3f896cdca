// Takes a model's replies from a recording. They are matched by position, so the recorded prompts are not needed.
import fs from 'node:fs';
import path from 'node:path';
import type { Logger } from '@faultline/api';
import { optionsError, readJson, readText } from '@faultline/plugin-kit';
import type { Answer, Interview, Subject } from '../ask/ask.js';
import { extractCandidates } from '../ask/candidates.js';
import { findPositions } from '../code/positions.js';
import { contains } from '../code/syntax.js';
import { NOTHING_SPENT } from '@faultline/plugin-kit/chat';
import type { ReplaySettings } from '@faultline/plugin-kit/model';
import {
  describeChange,
  fileNamed,
  isSpan,
  listProblems,
  PROMPT_FILE,
  rangeHolding,
  rangeIn,
  RECORDING_VERSION,
  type PromptSpec,
} from './layout.js';

export function replay(subject: Subject, { replay: folder, root }: ReplaySettings, logger: Logger): Interview {
  const metaInfo = readMetaInfo(folder);
  const texts = indexPrompts(path.join(folder, 'prompts'));
  const specs = readSpecs(folder);
  const files = new Map(subject.files.map((file) => [file.name, file]));
  const answers: Answer[] = [];
  const changed: string[] = [];
  specs.forEach(({ file: name, feature, component, location, orig, parentLocation }, index) => {
    const file = fileNamed(files, root, name);
    if (!file) return;
    const range = rangeHolding(file.source, location, orig);
    if (!range) return void changed.push(describeChange(file.source, file.name, location, orig));
    const parent = isSpan(parentLocation) ? rangeIn(file.source, parentLocation) : undefined;
    const position = {
      file,
      feature,
      component,
      ...range,
      parent: parent && contains(parent, range) ? parent : undefined,
    };
    if (!subject.isWanted(position)) return;
    const { prompt, completions = [] } = texts.get(index + 1) ?? {};
    const candidates = completions.flatMap((completion) => extractCandidates(readText(completion)));
    answers.push({
      position,
      prompt: prompt && readText(prompt),
      candidates: completions.length > 0 ? candidates : undefined,
    });
  });

  if (changed.length > 0) {
    logger.warn(
      'The source has changed at %d recorded positions, which are left out:%s',
      changed.length,
      listProblems(changed, logger),
    );
  }
  const replayed = answers.filter(({ candidates }) => candidates).length;
  const wanted = subject.files.flatMap(findPositions).filter(subject.isWanted).length;
  const level = replayed === 0 && wanted > 0 ? 'warn' : 'info';
  logger[level](
    'The recording in %s has replies for %d positions of this run, which has %d.',
    folder,
    replayed,
    wanted,
  );
  return { answers, nrUnlabelled: 0, spending: NOTHING_SPENT, metaInfo };
}

function readMetaInfo(folder: string): object {
  const file = path.join(folder, 'summary.json');
  if (!fs.existsSync(file)) return {};
  const summary = readJson(file) as { version?: unknown; metaInfo?: object } | null;
  if ((summary?.version ?? RECORDING_VERSION) === RECORDING_VERSION) return summary?.metaInfo ?? {};
  throw optionsError(
    `The recording in ${folder} is of version ${JSON.stringify(summary!.version)}, and this Faultline reads ` +
      `version ${RECORDING_VERSION}. Upgrade @faultline/llm-mutator, or record again.`,
  );
}

function readSpecs(folder: string): PromptSpec[] {
  const file = path.join(folder, 'promptSpecs.json');
  const specs = readJson(file);
  if (!Array.isArray(specs)) throw optionsError(`${file} is not a list of positions. Record again.`);
  const isSpec = (spec: PromptSpec | null): boolean =>
    !!spec &&
    isSpan(spec.location) &&
    [spec.file, spec.feature, spec.component, spec.orig].every((field) => typeof field === 'string');
  const bad = specs.findIndex((spec) => !isSpec(spec));
  if (bad < 0) return specs;
  throw optionsError(
    `Entry ${bad + 1} of ${file} lacks one of file, feature, component, location and orig. Record again.`,
  );
}

/** The files of each prompt, by its number. */
function indexPrompts(folder: string): Map<number, { prompt?: string; completions: string[] }> {
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw optionsError(
      `The recording has no folder ${folder}. Set llm.replay to the folder that holds promptSpecs.json and prompts.`,
    );
  }
  const index = new Map<number, { prompt?: string; completions: string[] }>();
  for (const name of fs.readdirSync(folder).sort()) {
    const numbers = PROMPT_FILE.exec(name)?.groups;
    if (!numbers) continue;
    const texts = index.get(Number(numbers.prompt)) ?? { completions: [] };
    if (numbers.completion) texts.completions.push(path.join(folder, name));
    else texts.prompt = path.join(folder, name);
    index.set(Number(numbers.prompt), texts);
  }
  return index;
}
