// The text of --help, made from the commands and the schemas.
import { alternativesOf, joinSchemas, leavesOf, typesOf, type Schema } from '../support/json-schema.js';
import { optionGroups } from '../options/schema.js';
import { commands } from './commands.js';
import { SHORT_FLAGS } from './flags.js';
import { allSchemas } from '../options/all-schemas.js';

const LEFT = 38;
const WIDTH = 110;

export async function helpFor(name: string | undefined): Promise<string> {
  if (name === undefined) {
    const rows = Object.entries(commands).map(([key, { summary }]) => row(usageOf(key), summary));
    return `Usage: faultline <command> [flags]\n\nCommands:\n${rows.join('')}\nRun "faultline <command> --help" for its flags, and "faultline --version" for the version.\n`;
  }
  const { summary, flags } = commands[name]!;
  const head = `Usage: faultline ${usageOf(name)} [flags]\n\n${summary}\n${flags ? group('Flags', flags) : ''}`;
  if (name !== 'run') return `${head}\nIt also takes the flags of "faultline run".\n`;
  const plugins = joinSchemas(await allSchemas({}).catch(() => [])).properties!;
  const groups = Object.entries({ ...optionGroups, Plugins: plugins }).map(([title, options]) => group(title, options));
  return `${head}${groups.join('')}\nFlags override the config file, and may be spelled in kebab-case. Commas part the items of a list.\n`;
}

function usageOf(name: string): string {
  const { operand } = commands[name]!;
  if (operand?.optional) return `${name} [${operand.name}...]`;
  if (operand?.many) return `${name} <${operand.name}...>`;
  return `${name}${operand ? ` <${operand.name}>` : ''} [config]`;
}

function group(title: string, properties: Record<string, Schema>): string {
  const rows = leavesOf({ properties }).map(([name, schema]) => {
    const short = Object.keys(SHORT_FLAGS).find((letter) => SHORT_FLAGS[letter] === name);
    const initial = [schema.default ?? []]
      .flat()
      .filter((value) => value && typeof value !== 'object')
      .join(',');
    const description = `${schema.description ?? ''}${initial ? ` Default: ${initial}` : ''}`;
    return row(`${short ? `-${short}, ` : ''}--${name}${placeholderOf(schema)}`, description.replaceAll('`', ''));
  });
  return `\n${title}:\n${rows.join('')}`;
}

function placeholderOf(schema: Schema): string {
  const types = typesOf(schema).filter((type) => type !== 'null');
  if (types.join() === 'boolean') return '';
  if (alternativesOf(schema).every((one) => one.enum))
    return ` <${alternativesOf(schema)
      .flatMap((one) => one.enum)
      .join('|')}>`;
  const words: Record<string, string> = { array: 'list', object: 'json', integer: 'n', number: 'n' };
  return ` <${words[types[0]!] ?? 'text'}>`;
}

function row(left: string, right: string): string {
  const indent = `\n${' '.repeat(LEFT)}`;
  const lines = right.match(new RegExp(`\\S.{0,${WIDTH - LEFT - 1}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  const start = `  ${left}`;
  return `${start.length < LEFT - 1 ? start.padEnd(LEFT) : start + indent}${lines.join(indent)}\n`;
}
