// From the words of a command line to the command that they name.
import type { FaultlineConfig } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { joinSchemas, type Values } from '../support/json-schema.js';
import { coreSchema } from '../options/schema.js';
import { didYouMean } from '../support/suggest.js';
import { findProblems } from '../options/validate.js';
import { strykerSchema } from '../options/stryker.js';
import { VERSION } from '../support/version.js';
import { commands, type Command, type Invocation } from './commands.js';
import { parseFlags, unknownFlag, type Parsed } from './flags.js';

/** Gives the exit code. */
export async function dispatch(args: readonly string[], signal: AbortSignal): Promise<number> {
  const [name = 'help', ...rest] = args;
  if (['--version', '-V', '-v'].includes(name)) {
    process.stdout.write(`${VERSION}\n`);
    return 0;
  }
  if (name === 'help' || args.includes('--help') || args.includes('-h')) {
    const { helpFor } = await import('./help.js');
    process.stdout.write(await helpFor(args.find((word) => Object.hasOwn(commands, word))));
    return 0;
  }
  const code = await commandNamed(name).run({ ...(await readInvocation(name, rest)), signal });
  return typeof code === 'number' ? code : 0;
}

function commandNamed(name: string): Command {
  if (Object.hasOwn(commands, name)) return commands[name]!;
  if (name === 'runServer') throw optionsError('The server for editors starts with "faultline serve stdio".');
  const names = Object.keys(commands);
  const hint = name.startsWith('-') ? ' The command comes first, as in "faultline run".' : didYouMean(name, names);
  throw optionsError(`There is no command "${name}".${hint} There are: ${names.join(', ')}.`);
}

export async function readInvocation(name: string, words: readonly string[]): Promise<Omit<Invocation, 'signal'>> {
  const command = commandNamed(name);
  const args = command.takesFlagsAfterDashes ? words.filter((word) => word !== '--') : words;
  const ownSchema = { properties: command.flags ?? {} };
  let schema = joinSchemas([ownSchema, coreSchema, strykerSchema, { properties: { config: { type: 'string' } } }]);
  let parsed = parseFlags(args, schema);
  if (parsed.unknown.length) {
    const { schemasForFlags } = await import('./plugin-flags.js');
    schema = joinSchemas([schema, ...(await schemasForFlags(parsed))]);
    parsed = parseFlags(args, schema);
  }
  if (parsed.unknown.length) throw unknownFlag(parsed.unknown[0]!, schema, name);

  const { config: configFlag, ...values } = parsed.values;
  const config: FaultlineConfig = {};
  const flags: Values = {};
  for (const [key, value] of Object.entries(values)) (key in ownSchema.properties ? flags : config)[key] = value;
  const [problem] = findProblems(flags, ownSchema);
  if (problem) throw optionsError(problem.message);

  const { operands, configFile = configFlag } = splitOperands(name, parsed);
  if (configFile !== undefined) config.configFile = String(configFile);
  return { config, flags, operands };
}

function splitOperands(name: string, { operands }: Parsed): { operands: string[]; configFile?: string } {
  const { operand } = commands[name]!;
  if (operand && !operand.optional && !operands.length)
    throw optionsError(`The ${operand.name} must follow: faultline ${name} <${operand.name}>`);
  const count = operand?.many ? operands.length : operand ? 1 : 0;
  const [configFile, extra] = operands.slice(count);
  if (extra === undefined) return { operands: operands.slice(0, count), configFile };
  throw optionsError(
    `"faultline ${name}" takes one config file, but got "${configFile}" and "${extra}". Put globs in quotes, and commas between the items of a list.`,
  );
}
