// Prints, writes and gates on the risk of each function.
import type { Report, Reporter } from '@faultline/api';
import {
  colorsFor,
  counted,
  placeOf,
  plainLine,
  print,
  writeOutput,
  type ReporterContext,
} from '@faultline/plugin-kit/report';
import { assess } from './assess.js';
import type { FunctionRisk } from './function-risk.js';
import { riskPage } from './page/page.js';
import { topLines } from './top.js';

interface RiskOptions {
  riskReporter: { fileName: string; htmlFileName: string; top: number; exclude: string[]; ceiling?: number };
}

const NO_DATA = 'the report does not measure functions. Before a merge, give each shard this reporter too.';
const MOST_NAMED = 10;

export function riskReporter(context: ReporterContext<RiskOptions>): Reporter {
  const { root, allowConsoleColors, riskReporter: settings } = context.options;
  const { fileName, htmlFileName, top, exclude, ceiling } = settings;
  const risksOf = (report: Report): FunctionRisk[] | undefined =>
    report.faultline?.functions && assess(report, exclude);
  return {
    async onReportReady(report) {
      const functions = risksOf(report);
      if (!functions) return context.logger.warn('No risk report was written: %s', NO_DATA);
      if (top) await print(topLines(functions, top, root, colorsFor(process.stdout, allowConsoleColors)));
      writeOutput(context, fileName, `${JSON.stringify({ version: 1, functions }, null, 2)}\n`);
      writeOutput(context, htmlFileName, riskPage(report, functions));
    },
    checkGates(report) {
      // A shard holds only some of a function's mutants; the merge has them all.
      if (ceiling === undefined || report.faultline?.shard) return [];
      const over = risksOf(report)?.filter(({ mutationCrap }) => (mutationCrap ?? 0) > ceiling);
      if (!over) return [`"riskReporter.ceiling" cannot be checked: ${NO_DATA}`];
      if (!over.length) return [];
      const named = over
        .slice(0, MOST_NAMED)
        .map((risk) => `${plainLine(risk.name, 60)} (${placeOf(root, risk.file, risk)}) at ${risk.mutationCrap}`);
      const rest = over.length > MOST_NAMED ? `, and ${over.length - MOST_NAMED} more` : '';
      return [
        `The risk of ${counted(over.length, 'function')} is above the ceiling of ${ceiling}: ${named.join(', ')}${rest}.`,
      ];
    },
  };
}
