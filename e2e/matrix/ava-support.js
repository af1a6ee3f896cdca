/** AVA has no suites, and wants each title once. */
const SUITES = `
import test from 'ava';
const [path, titles] = [[], []];
export const describe = (name, declare) => { path.push(name); declare(); path.pop(); };
export const it = (name, run) => {
  const title = [...path, name].join(' ');
  test.serial(titles.includes(title) ? title + ' again' : title, () => run());
  titles.push(title);
};
export const { before, after } = test;`;

export const conformance = {
  config: { testRunner: 'ava' },
  files: {
    'ava.config.mjs': 'export default { files: ["test/*"], failWithoutAssertions: false };',
    'suites.mjs': SUITES,
  },
  adaptTest: (text) => `import { after, before, describe, it } from '../suites.mjs'; ${text}`,
};
