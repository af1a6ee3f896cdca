// The ready-made rules. They name code that teams often choose not to test; none says that a mutant is equivalent.
import type { IgnorePreset, IgnoreRule } from '@faultline/api';

const LOGGERS = ['log', '*.log', '*._log', '*.#log', 'LOG', '*logger', '*Logger', '*Logger()', '*LOGGER', 'winston'];
const LEVELS = ['trace', 'debug', 'verbose', 'silly', 'log', 'info', 'notice', 'warn', 'warning', 'error', 'fatal'];

const callTo = (names: string): string =>
  `:matches([callee.name=/^(${names})$/], [callee.property.name=/^(${names})$/])`;
const ERROR = `:matches(NewExpression, CallExpression)${callTo('([A-Z]\\w*)?(Error|Exception)')}`;
const ASSERTION =
  'CallExpression:matches([callee.name=/^(assert|invariant)$/], [callee.object.name="assert"][callee.property.name="ok"])';
const TEXT = ':matches(StringLiteral, TemplateLiteral, BinaryExpression[operator="+"]).arguments';
const HOOK = `CallExpression${callTo('use(Effect|LayoutEffect|InsertionEffect|Callback|Memo|ImperativeHandle)')}`;

/** The selector for a test, at `path`, that holds only in development. */
function isDevelopment(path: string): string {
  const mode = `[${path}.left.property.name="NODE_ENV"]`;
  return `:matches(${[
    `${mode}[${path}.operator=/^!=/][${path}.right.value="production"]`,
    `${mode}[${path}.operator=/^==/][${path}.right.value="development"]`,
    `[${path}.name="__DEV__"]`,
    `[${path}.object.property.name="env"][${path}.property.name="DEV"]`,
  ].join(', ')})`;
}

const RULES: Record<IgnorePreset, IgnoreRule[]> = {
  logging: [
    {
      callee: [
        'console.*',
        '*.console.*',
        'debug',
        ...LOGGERS.flatMap((logger) => LEVELS.map((level) => `${logger}.${level}`)),
      ],
    },
  ],
  'error-messages': [
    { selector: `${ERROR} > ${TEXT}, ${ASSERTION} > ${TEXT}:nth-child(2)`, mutators: ['StringLiteral'] },
  ],
  development: [
    {
      selector: `IfStatement[alternate=null]:matches(${isDevelopment('test')}, [test.operator="&&"]${isDevelopment('test.left')})`,
    },
    { selector: `IfStatement${isDevelopment('test')} > .consequent` },
    { property: 'propTypes' },
  ],
  'hook-dependencies': [{ selector: `${HOOK} > ArrayExpression.arguments:last-child`, mutators: ['ArrayDeclaration'] }],
  'api-docs': [
    { callee: '*.registerPath' },
    { selector: 'CallExpression[callee.property.name="openapi"] > ObjectExpression.arguments:first-child:last-child' },
  ],
};

export const PRESETS = new Map(
  Object.entries(RULES).map(([name, rules]) => [
    name,
    rules.map((rule) => ({ ...rule, reason: `Ignored by the "${name}" rules` })),
  ]),
);
