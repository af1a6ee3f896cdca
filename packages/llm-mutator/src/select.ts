// Puts every candidate before the judge, and counts those that are dropped.
import type { Mutant } from '@faultline/api';
import type { Interview } from './ask/ask.js';
import { Judge, type Rejection } from './code/judge.js';
import type { Position } from './code/positions.js';
import type { Edit } from './code/syntax.js';

export interface Kept {
  position: Position;
  edit: Edit;
  explanation: string;
  answerIndex: number;
}

export interface Selection {
  kept: Kept[];
  dropped: Record<Rejection, number>;
}

export function select({ answers, nrUnlabelled }: Interview, builtInMutants: readonly Mutant[]): Selection {
  const kept: Kept[] = [];
  const dropped = { invalid: nrUnlabelled, identical: 0, duplicate: 0, outOfScope: 0, unsafe: 0 };
  for (const file of new Set(answers.map(({ position }) => position.file))) {
    const judge = new Judge(file, builtInMutants);
    answers.forEach(({ position, candidates = [] }, answerIndex) => {
      if (position.file !== file) return;
      for (const { code, explanation } of candidates) {
        const edit = judge.judge(position, code);
        if (typeof edit === 'string') dropped[edit]++;
        else kept.push({ position, edit, explanation, answerIndex });
      }
    });
  }
  return { kept, dropped };
}
