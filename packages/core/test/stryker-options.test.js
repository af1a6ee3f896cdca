// Walks the names in StrykerJS's published schemas and its --help. The fixture has sample values for each.
import fs from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { readInvocation } from '../src/cli/dispatch.js';
import { allSchemas } from '../src/options/all-schemas.js';
import { gather } from '../src/options/gather.js';
import { joinSchemas, leavesOf } from '../src/support/json-schema.js';
import { coreSchema } from '../src/options/schema.js';
import { findProblems } from '../src/options/validate.js';
import { strykerSchema } from '../src/options/stryker.js';
import { folderWith, read, repository } from './command-support.js';

const { options, flags } = JSON.parse(read(import.meta.dirname, 'fixtures/stryker-options.json'));
const schema = joinSchemas([coreSchema, strykerSchema, ...(await allSchemas({ root: repository }))]);
const migrationPage = read(repository, 'docs/migration.md');

/** All of the product's code but the declarations of options. */
const code = fs
  .readdirSync(path.join(repository, 'packages'))
  .map((name) => path.join(repository, 'packages', name, 'src'))
  .flatMap((folder) => fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name)))
  .filter((file) => file.endsWith('.ts') && !/[\\/](api[\\/].*|options\.ts|schema\.ts)$/.test(file))
  .map((file) => fs.readFileSync(file, 'utf8'))
  .join('\n');
/** Each member of these is handed to the framework, whatever its name. */
const PASSED_ON = /^mochaOptions\.(?!(no-)?opts$)/;

const nested = (name, value) => name.split('.').reduceRight((inner, key) => ({ [key]: inner }), value);
const valueAt = (values, name) => name.split('.').reduce((at, key) => at?.[key], values);

it.each(Object.entries(options))('honours %s, or says why it is not needed', async (name, samples) => {
  for (const sample of samples) {
    const { values, notes } = await gather({ root: folderWith({ 'stryker.conf.json': nested(name, sample) }) });
    expect(findProblems(values, schema)).toEqual([]);
    if (valueAt(values, name) === undefined) {
      const isExplained = notes.some((note) => note.startsWith(`"${name}" is not needed: `));
      expect(migrationPage).toMatch(
        new RegExp(`^\\|.*\`${name}\`.*\\| ${isExplained ? '(?!Stands)' : 'Stands for'}`, 'm'),
      );
    } else {
      expect(leavesOf(schema).map(([leaf]) => leaf)).toContain(name);
      expect(PASSED_ON.test(name) || new RegExp(`\\b${name.split('.').at(-1)}\\b`).test(code), 'is read').toBe(true);
    }
  }
});

it.each(flags)('takes the flag %s', async (usage) => {
  const [flag, hasValue] = usage.split(/ ?</);
  const name =
    { '-f': 'files', '-m': 'mutate', '-t': 'testFiles', '-b': 'buildCommand', '-c': 'concurrency' }[flag] ??
    flag.slice(2);
  const [sample] = options[name] ?? [['x']];
  const { config } = await readInvocation('run', hasValue ? [flag, String(sample)] : [flag]);
  expect(config).toEqual(nested(name, hasValue ? sample : true));
});
