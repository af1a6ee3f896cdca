// The plugins with which Babel's parser may read a script. The caller brings the parser.
import type { SourceFile } from '@faultline/api';

type Plugin =
  | 'typescript'
  | 'jsx'
  | 'flow'
  | 'decorators'
  | 'decorators-legacy'
  | 'decoratorAutoAccessors'
  | 'deprecatedImportAssert';

const DECORATORS: Plugin[] = ['decorators-legacy', 'decorators'];
const LANGUAGES: [RegExp, Plugin[][]][] = [
  [/\.[cm]?ts$/i, [['typescript']]],
  [/\.[cm]?tsx$/i, [['typescript', 'jsx']]],
  [/\.[cm]?jsx?$/i, [['jsx'], ['jsx', 'flow']]],
];

/** The likeliest first. There are none for a file that is no script. */
export function dialectsOf(fileName: string): Plugin[][] {
  const languages = LANGUAGES.find(([pattern]) => pattern.test(fileName))?.[1] ?? [];
  return languages.flatMap((language) =>
    DECORATORS.map((decorators): Plugin[] => [
      ...language,
      decorators,
      'decoratorAutoAccessors',
      'deprecatedImportAssert',
    ]),
  );
}

/** Nothing for a file that no dialect fits. */
export function parseScript<Tree>(
  parse: (
    text: string,
    options: { plugins: Plugin[]; sourceType: 'unambiguous'; allowReturnOutsideFunction: true },
  ) => Tree,
  { name, content }: SourceFile,
): Tree | undefined {
  for (const plugins of dialectsOf(name)) {
    try {
      return parse(content, { plugins, sourceType: 'unambiguous', allowReturnOutsideFunction: true });
    } catch {
      // The next dialect may fit.
    }
  }
  return undefined;
}
