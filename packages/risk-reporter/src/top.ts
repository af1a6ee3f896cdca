// The functions that most need a test, for the terminal.
import { counted, percent, placeOf, plainLine, type Colors } from '@faultline/plugin-kit/report';
import type { FunctionRisk } from './function-risk.js';
import { BAND_LIMITS } from './crap.js';

const BAND_COLORS = { low: 'green', moderate: 'yellow', high: 'red', critical: 'magenta' } as const;

export function shareText(share: number | null): string {
  return percent(share === null ? null : share * 100, 0);
}

export function topLines(risks: FunctionRisk[], most: number, root: string, colors: Colors): string[] {
  const needy = risks.filter(({ mutants, mutationCrap, complexity }) => {
    return mutants.survived || mutants.noCoverage || (mutationCrap !== null && complexity > BAND_LIMITS[1]);
  });
  if (!needy.length) return ['', 'No function has a mutant that the tests miss.'];
  const top = needy.slice(0, most);
  const indent = ' '.repeat(String(top.length).length + 2);
  const entry = (risk: FunctionRisk, index: number): string[] => {
    const band = colors[BAND_COLORS[risk.mutationBand!]](`risk ${risk.mutationCrap!.toFixed(1)}, ${risk.mutationBand}`);
    const title = [colors.bold(plainLine(risk.name, 60)), colors.cyan(placeOf(root, risk.file, risk)), band];
    const figures =
      `complexity ${risk.complexity}, mutation score ${shareText(risk.mutationScore)}, ` +
      `coverage ${shareText(risk.coverage)}, CRAP ${risk.crap?.toFixed(1) ?? 'n/a'}`;
    return [
      `${index + 1}. `.padStart(indent.length) + title.join('  ') + (risk.pseudoTested ? ', pseudo-tested' : ''),
      indent + colors.dim(figures),
      indent + risk.advice,
    ];
  };
  const unlisted = needy.slice(most).filter(({ pseudoTested }) => pseudoTested).length;
  return [
    '',
    colors.bold(`Where to write the next test (${top.length} of ${counted(risks.length, 'function')}):`),
    ...top.flatMap(entry),
    ...(unlisted ? [`The page marks ${counted(unlisted, 'more function')} as pseudo-tested.`] : []),
  ];
}
