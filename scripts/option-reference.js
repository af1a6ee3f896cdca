// Writes docs/options.md and core's JSON schema for editors, from the schemas of core and of every plugin.
// Run it after a build. With --check it writes nothing, and fails if either is out of date.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { alternativesOf, joinSchemas, leavesOf, typesOf } from '../packages/core/dist/support/json-schema.js';
import { coreSchema, optionGroups } from '../packages/core/dist/options/schema.js';
import { catalogue } from '../packages/core/dist/plugins/catalogue.js';

const INTRODUCTION = `# Options

<!-- Made by \`node scripts/option-reference.js\` from the schemas. Change those, not this page. -->

Each option can stand in a [config file](commands.md#config-files) or be given as a [flag](commands.md#flags). A dotted name is a member of an object: \`--thresholds.break 80\` is \`{ "thresholds": { "break": 80 } }\`. Options that only StrykerJS has are in [Migrating from StrykerJS](migration.md).
`;

const code = (value) => `\`${typeof value === 'string' ? value : JSON.stringify(value)}\``;
const cell = (text) => text.replaceAll('|', '\\|').replace(/\s*\n\s*/g, ' ');

function typeText(schema) {
  const names = alternativesOf(schema).flatMap(
    (one) => one.enum?.map(code) ?? typesOf(one).map((type) => (type === 'array' ? 'list' : type)),
  );
  return [...new Set(names)].join(', ') || 'any';
}

/** An option, followed by the members of its items where it is a list of objects. */
function rowsOf([name, schema]) {
  const initial = schema.default === undefined ? '' : code(schema.default);
  const members = alternativesOf(schema.items ?? {}).flatMap((item) => leavesOf(item, `${name}[].`));
  const cells = [code(name), typeText(schema), initial, schema.description ?? ''];
  return [`| ${cells.map(cell).join(' | ')} |`, ...members.flatMap(rowsOf)];
}

function section(title, schema) {
  const rows = leavesOf(joinSchemas([schema])).flatMap(rowsOf);
  return `\n## ${title}\n\n| Option | Type | Default | Meaning |\n|---|---|---|---|\n${rows.join('\n')}\n`;
}

const plugins = [];
for (const entry of catalogue) {
  const { faultlineOptionsSchema } = await import(entry.package);
  if (faultlineOptionsSchema) plugins.push([code(entry.package), faultlineOptionsSchema]);
}
const groups = Object.entries(optionGroups).map(([title, properties]) => [title, { properties }]);

const outputs = {
  'docs/options.md': INTRODUCTION + [...groups, ...plugins].map((group) => section(...group)).join(''),
  'packages/core/schema/faultline-schema.json': JSON.stringify({
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Faultline options',
    ...joinSchemas([coreSchema, ...plugins.map(([, schema]) => schema)]),
    // Other plugins add their own.
    additionalProperties: true,
  }),
};

for (const [name, text] of Object.entries(outputs)) {
  const filepath = fileURLToPath(new URL(`../${name}`, import.meta.url));
  const formatted = await format(text, { ...(await resolveConfig(filepath)), filepath });
  if (!process.argv.includes('--check')) fs.writeFileSync(filepath, formatted);
  else if (fs.readFileSync(filepath, 'utf8') !== formatted) {
    console.error(`${name} is out of date. Run: node scripts/option-reference.js`);
    process.exitCode = 1;
  }
}
