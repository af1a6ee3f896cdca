/** Each test becomes the definition of a step, named by its file and its place there. */
const SUITES = `
import { AfterAll, BeforeAll, Given } from '@cucumber/cucumber';
export function suitesOf(file) {
  let count = 0;
  const it = (name, run) => Given(\`\${file} \${count++}\`, () => run());
  return { describe: (name, declare) => declare(), it, before: BeforeAll, after: AfterAll };
}`;

/** Turns a test file into step definitions, and a feature with a scenario for each test. */
function asFeature(name, text) {
  const key = name.replace(/\W/g, '-');
  let suite = '';
  const titles = [...text.matchAll(/\b(describe|it)\('(.*?)'/g)].flatMap(([, kind, title]) =>
    kind === 'it' ? suite + title : ((suite = `${title} `), []),
  );
  const scenarios = titles.map((title, index) => `  Scenario: ${title}\n    Given ${key} ${index}\n`);
  const head = `import { suitesOf } from '../suites.mjs'; const { after, before, describe, it } = suitesOf('${key}');`;
  return { [name]: `${head} ${text}`, [name.replace(/\.js$/, '.feature')]: `Feature: ${key}\n${scenarios.join('')}` };
}

export const conformance = {
  config: { testRunner: 'cucumber' },
  files: { 'cucumber.json': { default: { paths: ['test/*.feature'], import: ['test/*.js'] } }, 'suites.mjs': SUITES },
  adaptTest: (text, name) => asFeature(name, text),
};
