// `npm run mutate [-- package... flag...]`: Faultline on its own packages, each against its own tests, merged into one report.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';

// The runtime, the runners and the checker run inside the workers of the runs that their tests start. There the
// switch belongs to that inner run, so they cannot be mutated.
const MUTABLE = /^(core|instrumenter|plugin-kit|llm-mutator|bullmq-executor|.*-reporter)$/;
const PARTS = 'reports/mutation/packages';

const args = process.argv.slice(2);
const firstFlag = args.findIndex((word) => word.startsWith('-'));
const flags = firstFlag < 0 ? [] : args.splice(firstFlag);
const mutable = fs.readdirSync('packages').filter((name) => MUTABLE.test(name));
if (args.some((name) => !mutable.includes(name))) {
  console.error(`The packages are: ${mutable.join(', ')}.`);
  process.exit(2);
}

function faultline(...words) {
  const { status } = spawnSync(process.execPath, ['packages/core/bin/faultline.js', ...words], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

fs.rmSync(PARTS, { recursive: true, force: true });
for (const name of args.length > 0 ? args : mutable) {
  console.log(`\n@faultline/${name}`);
  faultline(
    ...[
      'run',
      '--testScript',
      'false',
      '--testRunner',
      'vitest',
      '--vitest.configFile',
      'scripts/mutate.vitest.config.js',
    ],
    ...['--mutate', `packages/${name}/src`, '--testFiles', `packages/${name}/test/**/*.test.{js,ts}`],
    ...['--reporters', 'progress,json', '--jsonReporter.fileName', `${PARTS}/${name}.json`, ...flags],
  );
}
faultline('merge', PARTS, '--reporters', `clear-text,html,json${process.env.GITHUB_ACTIONS ? ',markdown' : ''}`);
