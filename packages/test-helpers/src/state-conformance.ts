// What a runner with warm trials must get right about the state that real libraries keep.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { adaptedFiles, type ConformanceOptions } from './conformance.js';
import { runInline } from './project.js';
import { verdictsOf } from './verdicts.js';

const STATE = new URL('../fixtures/state/', import.meta.url);

/**
 * Declares one test for ES modules and one for CommonJS. The project needs `chai`, `dayjs`, `handlebars`, `mongoose`,
 * `pino` and `prom-client`, and Chai 4 by the name `chai4`.
 */
export function stateConformance(
  it: (name: string, test: () => Promise<void>) => unknown,
  options: ConformanceOptions,
): void {
  const read = (name: string): string => fs.readFileSync(new URL(name, STATE), 'utf8');
  const namesIn = (folder: string): string[] =>
    fs.readdirSync(new URL(folder, STATE)).map((name) => `${folder}/${name}`);

  for (const type of ['module', 'commonjs']) {
    it(`starts each warm trial with fresh dependencies, in a package of type ${type}`, async () => {
      const files = [...namesIn('src'), ...namesIn('test')]
        .flatMap((name) => adaptedFiles(options, name, read(name)))
        .map(([name, text]) => [name, type === 'module' ? text : asCommonJs(text)]);
      const report = await runInline(
        { 'package.json': { private: true, type }, ...Object.fromEntries(files), ...options.files },
        { mutate: ['src/*.js'], ...options.config },
        options,
      );
      const undetected = namesIn('src').flatMap((name) => {
        const verdicts = Object.entries(verdictsOf(report, name));
        assert.notEqual(verdicts.length, 0);
        return verdicts.flatMap(([at, status]) => (/Killed|Timeout/.test(status) ? [] : `${name}:${at} ${status}`));
      });
      assert.deepEqual(undetected.sort(), JSON.parse(read('undetected.json')));
      const { trials, coldFiles, flakyTests } = report.faultline!;
      assert.deepEqual(flakyTests, []);
      assert.ok(!Object.values(verdictsOf(report)).includes('NoCoverage'), 'Some tests did not run.');
      assert.ok(trials.cold < trials.warm / 10, `Too many trials are cold: ${JSON.stringify(coldFiles)}`);
    });
  }
}

/** Knows just the forms that the fixtures use, and moves no mutant. */
function asCommonJs(text: string): string {
  const exported = [...text.matchAll(/^export function (\w+)/gm)].map((match) => match[1]);
  const body = text
    .replaceAll(/import (?:\* as )?([^;]+) from '([^']+)'/g, "const $1 = require('$2')")
    .replace("require('chai')", "require('chai4')")
    .replaceAll(/^export /gm, '       ');
  return body + exported.map((name) => `exports.${name} = ${name};\n`).join('');
}
