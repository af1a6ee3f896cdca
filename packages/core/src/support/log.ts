// One run's log, on standard error and in faultline.log.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { FaultlineOptions, GetLogger, Logger, LogLevel } from '@faultline/api';
import { messageOf } from '@faultline/plugin-kit';
import type Log4js from 'log4js';

export type LogOptions = Pick<FaultlineOptions, 'root' | 'logLevel' | 'fileLogLevel' | 'allowConsoleColors'>;
type Level = Exclude<LogLevel, 'off'>;

const LEVELS: LogLevel[] = ['off', 'fatal', 'error', 'warn', 'info', 'debug', 'trace'];
const allows = (limit: LogLevel, level: Level): boolean => LEVELS.indexOf(level) <= LEVELS.indexOf(limit);

const PATTERNS = {
  plain: '%d{hh:mm:ss} %p %m%n',
  coloured: '%[%d{hh:mm:ss} %p%] %m%n',
  detailed: '%d %p %c %m%n',
};

/** Where one message goes. It travels with the event, as log4js has one configuration for a whole process. */
interface Outlet {
  pattern: keyof typeof PATTERNS;
  write(line: string): void;
}

/** `write` takes the lines that would go to standard error. */
export function createLog(options: LogOptions, write?: (line: string) => void): GetLogger {
  const { logLevel, fileLogLevel } = options;
  const terminal: Outlet = {
    pattern: allows(logLevel, 'debug') ? 'detailed' : wantsColour(options, process.stderr) ? 'coloured' : 'plain',
    write: write ?? ((line) => process.stderr.write(line)),
  };
  const file = fileOutlet(path.join(options.root, 'faultline.log'));

  return (category = 'faultline') => {
    const logger: Record<string, unknown> = {};
    for (const level of LEVELS.slice(1) as Level[]) {
      const outlets = [...(allows(logLevel, level) ? [terminal] : []), ...(allows(fileLogLevel, level) ? [file] : [])];
      logger[`is${level[0]!.toUpperCase()}${level.slice(1)}Enabled`] = () => outlets.length > 0;
      logger[level] = (message: string, ...values: unknown[]) => {
        if (!outlets.length) return;
        const target = log4js().getLogger(category);
        target.addContext('outlets', outlets);
        target[level](message, ...values);
      };
    }
    return logger as unknown as Logger;
  };
}

export function wantsColour(options: Pick<LogOptions, 'allowConsoleColors'>, stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (!options.allowConsoleColors || NO_COLOR) return false;
  return FORCE_COLOR ? !['0', 'false'].includes(FORCE_COLOR) : Boolean(stream.isTTY) && TERM !== 'dumb';
}

function fileOutlet(file: string): Outlet {
  let broken = false;
  const write = (line: string): void => {
    try {
      // At once, so that the lines before a crash are there.
      if (!broken) fs.appendFileSync(file, line);
    } catch (error) {
      broken = true;
      process.stderr.write(`The run goes on without its log file: ${messageOf(error)}\n`);
    }
  };
  return { pattern: 'detailed', write };
}

let configured: typeof Log4js | undefined;

/** Loaded by the first message, so that a quiet run does not pay for it. */
function log4js(): typeof Log4js {
  if (configured) return configured;
  configured = createRequire(import.meta.url)('log4js') as typeof Log4js;
  const appender: Log4js.AppenderModule = {
    configure: (_config, layouts) => (event) => {
      for (const { pattern, write } of (event.context as { outlets?: Outlet[] }).outlets ?? []) {
        write(layouts!.layout('pattern', { pattern: PATTERNS[pattern], tokens: {} })(event));
      }
    },
  };
  configured.configure({
    appenders: { outlets: { type: appender } },
    categories: { default: { appenders: ['outlets'], level: 'trace' } },
    disableClustering: true,
  });
  return configured;
}
