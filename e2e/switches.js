// A source file with one mutant for each name: a function of that name, which the mutant makes return false.

export const onlySwitches = {
  mutate: ['switches.cjs'],
  mutator: { excludedMutations: ['ArrowFunction'] },
  concurrency: 1,
};

/** With `flipped`, that mutant is written in. */
export const switches = (names, flipped) =>
  names.map((name) => `exports.${name} = () => ${name !== flipped};\n`).join('');

export const mutantsOf = ({ files }) => files['switches.cjs'].mutants.filter(({ status }) => status !== 'Ignored');

export function statusByName(report) {
  const names = report.files['switches.cjs'].source.match(/(?<=exports\.)\w+/g);
  return Object.fromEntries(mutantsOf(report).map(({ location, status }) => [names[location.start.line - 1], status]));
}
