// The `llm` mutant source: positions → prompts → replies → candidates → mutants, and a recording of it all.
import fs from 'node:fs';
import type { Logger, MutantSourceContext, ProposedMutant, SourceFile } from '@faultline/api';
import { messageOf } from '@faultline/plugin-kit';
import { askModel, type Interview } from './ask/ask.js';
import { overParent, type Position } from './code/positions.js';
import { isScript, locationOf, parseFile, visitRange, type ParsedFile } from './code/syntax.js';
import { replay } from './recording/replay.js';
import { writeRecording } from './recording/write.js';
import { select, type Kept, type Selection } from './select.js';
import type { Settings } from '@faultline/plugin-kit/model';

const MUTATOR_NAME = 'LanguageModel';

export async function proposeFromModel(
  context: MutantSourceContext,
  settings: Settings,
  logger: Logger,
): Promise<ProposedMutant[]> {
  const subject = {
    files: context.files.flatMap((file) => parseOrSkip(file, logger) ?? []),
    isWanted: (position: Position) => {
      const range = position.start === position.end ? (position.parent ?? position) : position;
      return context.isWanted(position.file.name, locationOf(position.file.source, range));
    },
    signal: context.signal,
  };
  const interview =
    'replay' in settings ? replay(subject, settings, logger) : await askModel(subject, settings, logger);
  if (context.signal.aborted) return [];
  const selection = select(interview, context.builtInMutants);
  record(settings, interview, selection, logger);
  logOutcome(interview, selection, logger);
  const { nrFailures, nrOverBudget } = interview.spending;
  if (nrFailures + nrOverBudget > 0) {
    const unanswered = interview.answers.filter(({ candidates }) => !candidates).length;
    context.noteGap?.(
      `The model gave no answer for ${unanswered} of ${interview.answers.length} positions, so their mutants are missing ` +
        `from the score. Requests that failed: ${nrFailures}; over the budget: ${nrOverBudget}. Run again to ask anew.`,
    );
  }
  return selection.kept.map(mutantOf);
}

function parseOrSkip(file: SourceFile, logger: Logger): ParsedFile | undefined {
  if (!isScript(file.name)) return void logger.info('The model is not asked about %s: it is no script.', file.name);
  try {
    const parsed = parseFile(file);
    // Builds the scopes, which can fail where parsing did not.
    visitRange(parsed.tree, { start: 0, end: 0 }, () => {});
    return parsed;
  } catch (error) {
    return void logger.warn('The model is not asked about %s, which does not parse: %s', file.name, messageOf(error));
  }
}

/** A list of arguments, or an empty range, says little in a report without its call or loop. */
function mutantOf({ position, edit, explanation }: Kept): ProposedMutant {
  const shown = position.component === 'allArgs' || edit.start === edit.end ? overParent(position, edit) : edit;
  return {
    fileName: position.file.name,
    location: locationOf(position.file.source, shown),
    mutatorName: MUTATOR_NAME,
    replacement: shown.text,
    ...(explanation && { description: explanation }),
  };
}

/** A recording was paid for: neither its own replay nor a run that got no reply may overwrite it. */
function record(settings: Settings, interview: Interview, selection: Selection, logger: Logger): void {
  const folder = settings.recordingDir;
  try {
    const isOwnReplay =
      'replay' in settings && fs.existsSync(folder) && fs.realpathSync(folder) === fs.realpathSync(settings.replay);
    const hasNoReply = !interview.answers.some(({ candidates }) => candidates);
    if (isOwnReplay || (hasNoReply && fs.existsSync(folder))) return;
    writeRecording(folder, interview, selection);
    logger.info('The recording is in %s', folder);
  } catch (error) {
    logger.warn('Cannot write the recording (%s). Check llm.recordingDir.', messageOf(error));
  }
}

function logOutcome({ answers, spending }: Interview, { kept, dropped }: Selection, logger: Logger): void {
  logger.info(
    'Kept %d mutants at %d positions, for %d tokens. Dropped %d invalid, %d identical, %d duplicate, %d out of scope, %d unsafe.',
    kept.length,
    answers.length,
    spending.totalPromptTokens + spending.totalCompletionTokens,
    dropped.invalid,
    dropped.identical,
    dropped.duplicate,
    dropped.outOfScope,
    dropped.unsafe,
  );
  if (spending.nrOverBudget > 0) {
    logger.warn(
      'The token budget did not cover %d requests. Raise llm.tokenBudget, or run again: cached replies are free.',
      spending.nrOverBudget,
    );
  }
  if (spending.nrCutOff > 0) {
    logger.warn('%d replies were cut off. Raise llm.maxTokens, or lower llm.positionsPerRequest.', spending.nrCutOff);
  }
}
