// A source file with one mutant for each name: a function of that name, which the mutant makes return false.

export const onlySwitches = {
  mutate: ['switches.cjs'],
  mutator: { excludedMutations: ['ArrowFunction'] },
  concurrency: 1,
};

/** With `flipped`, that mutant is written in. */
export const switches = (names, flipped) =>
  names.map((name) => `exports.${name} = () => ${name !== flipped};\n`).join('');

export function statusByName({ files }) {
  const { source, mutants } = files['switches.cjs'];
  const names = source.match(/(?<=exports\.)\w+/g);
  return Object.fromEntries(mutants.map(({ location, status }) => [names[location.start.line - 1], status]));
}
