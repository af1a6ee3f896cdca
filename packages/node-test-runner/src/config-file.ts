// Node's own config file, `node.config.json`, which counts only when a flag asks for it.
import path from 'node:path';
import { readJson } from '@faultline/plugin-kit';

const CONFIG_FLAG = /^--(?:experimental-default-config-file|(?:experimental-)?config-file)(?:=(.*))?$/s;
/** The others switch on more than their members say. */
const PLAIN_SECTION = /^(\$schema|nodeOptions|test|testRunner)$/;

/** Puts the file's flags ahead of the others, which win over them. A file that is more than flags keeps its own. */
export function withConfigFile(words: string[], root: string): string[] {
  const at = words.findLastIndex((word) => CONFIG_FLAG.test(word));
  if (at < 0) return words;
  const named = CONFIG_FLAG.exec(words[at]!)![1];
  const next = named === undefined && words[at + 1]?.endsWith('.json') ? words[at + 1] : undefined;
  const name = named ?? next ?? 'node.config.json';
  const rest = words.filter((word, index) => !CONFIG_FLAG.test(word) && !(next && index === at + 1));
  const sections = Object.entries(Object(readJson(path.resolve(root, name))) as Record<string, object>);
  if (!sections.every(([section]) => PLAIN_SECTION.test(section)))
    return [`--experimental-config-file=${name}`, ...rest];
  const flags = sections
    .flatMap(([section, members]) => (section === '$schema' ? [] : Object.entries(members ?? {})))
    .flatMap(([flag, values]) =>
      [values]
        .flat()
        .flatMap((value) =>
          value === true
            ? `--${flag}`
            : value === false
              ? flag.startsWith('test')
                ? []
                : `--no-${flag}`
              : `--${flag}=${value}`,
        ),
    );
  return [...flags, ...rest];
}
