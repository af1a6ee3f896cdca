// Proposes `Math.trunc` wherever the text says `Math.round`.
import type { MutantSource } from '@faultline/api';

export const roundingSource: MutantSource = {
  async propose({ files, isWanted }) {
    const proposals = files.flatMap(({ name, content }) =>
      content.split('\n').flatMap((text, index) =>
        [...text.matchAll(/Math\.round\b/g)].map((match) => ({
          fileName: name,
          mutatorName: 'Rounding',
          replacement: 'Math.trunc',
          location: {
            start: { line: index + 1, column: match.index + 1 },
            end: { line: index + 1, column: match.index + match[0].length + 1 },
          },
        })),
      ),
    );
    return proposals.filter(({ fileName, location }) => isWanted(fileName, location));
  },
};
