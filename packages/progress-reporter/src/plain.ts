// Progress that only ever appends, for logs.
import type { MutantStatus, Reporter } from '@faultline/api';
import type { Colors } from '@faultline/plugin-kit/report';
import { follow, type Progress } from './progress.js';

const DOTS_IN_A_LINE = 80;

export function lines(): Reporter {
  const show = (progress: Progress): void => void process.stderr.write(`Testing: ${progress.describe()}\n`);
  return follow({ everyMs: 10_000, show, end: show });
}

export function dots(colors: Colors): Reporter {
  const marks: Partial<Record<MutantStatus, string>> = {
    Killed: '.',
    Survived: colors.red('S'),
    Timeout: colors.yellow('T'),
    RuntimeError: colors.yellow('E'),
  };
  let column = 0;
  const endLine = (): void => {
    if (column) process.stderr.write('\n');
    column = 0;
  };
  return {
    onMutantTested({ status }) {
      const mark = marks[status];
      if (!mark) return;
      process.stderr.write(mark);
      if (++column === DOTS_IN_A_LINE) endLine();
    },
    onReportReady: endLine,
    wrapUp: endLine,
  };
}
