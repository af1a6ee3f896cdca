// The replayer as one script, which any framework loads into the tests' own realm, as CommonJS or as an ES module.
import fs from 'node:fs';

/** Each comes after those that it needs while it loads. No two may declare the same name. */
const MODULES = [
  'scenario',
  'values',
  'recorder',
  'effects',
  'player',
  'difference',
  'random',
  'nearby',
  'vary',
  'search',
  'replayer',
];

/** The function by which a test file gets its replayer. */
export const REPLAYER_MAKER = '__faultlineReplayer';

export function replayerScript(): string {
  const code = MODULES.map((name) => fs.readFileSync(new URL(`../dist/replayer/${name}.js`, import.meta.url), 'utf8'))
    .join('\n')
    .replace(/^import [^;]*;$|^export /gm, '');
  const whole = `(function () { "use strict";\n${code}
    const replayers = new Map();
    globalThis.${REPLAYER_MAKER} = (stem) => replayers.get(stem) ?? replayers.set(stem, new Replayer(stem, __faultline__)).get(stem);
  })()`;
  // As a string, it passes through the project's compilers unchanged.
  return `(0, eval)(${JSON.stringify(whole)});\n`;
}
