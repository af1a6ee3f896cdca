// The ready-made `logging` rule.
import type { IgnoreRule } from '@faultline/api';

const LOGGERS = ['log', '*.log', '*._log', '*.#log', 'LOG', '*logger', '*Logger', '*Logger()', '*LOGGER', 'winston'];
const LEVELS = ['trace', 'debug', 'verbose', 'silly', 'log', 'info', 'notice', 'warn', 'warning', 'error', 'fatal'];

export const LOGGING: IgnoreRule = {
  callee: [
    'console.*',
    '*.console.*',
    'debug',
    ...LOGGERS.flatMap((logger) => LEVELS.map((level) => `${logger}.${level}`)),
  ],
  reason: 'Ignored by the "logging" rules',
};
