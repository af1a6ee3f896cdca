// A test file with the replayer in it, and the channels through which the proposer talks to that.
import fs from 'node:fs';
import path from 'node:path';
import type { ProjectTestFile, SourceFile } from '@faultline/api';
import { REPLAYER_MAKER, replayerScript } from './replayer-script.js';
import type { Channel, Job } from './replayer/scenario.js';
import { findRoots, type Root } from './roots.js';
import { type Style, styleOf } from './style.js';
import { treeOf } from './syntax.js';
import { declareTest } from './write-test.js';

export const REPLAYER_TEST = 'Faultline tries new inputs';
/** The framework's own limit on a test must not be the one that ends a search. */
const NO_LIMIT_MS = 2e9;

export class ReplayedFile {
  /** Nothing for a file that does not parse, or has nothing to call. */
  static of(file: ProjectTestFile, stem: string): ReplayedFile | undefined {
    const tree = treeOf(file);
    if (!tree) return undefined;
    const replayer = `globalThis.${REPLAYER_MAKER}(${JSON.stringify(stem)})`;
    const { roots, recording } = findRoots(file.content, tree, replayer);
    if (roots.every(({ kind }) => kind === 'function')) return undefined;
    const style = styleOf(file, tree);
    const { directives, body } = tree.program;
    const start = body[0]!.start!;

    const [name, boot] = [
      path.posix.basename(file.name),
      `${file.name}.faultline.${style.importOf(undefined, '').startsWith('import') ? 'js' : 'cjs'}`,
    ];
    const readers = roots.map(({ kind, text }) => `() => ${kind === 'binding' ? text : 'undefined'}`);
    const makers = roots.map(({ text }) => `${text.startsWith('await') ? 'async ' : ''}() => [${text}]`);
    const head = `${directives.length > 0 ? ';' : ''}${style.importOf(undefined, `./${name}${boot.slice(file.name.length)}`)};${replayer}.roots.push(${readers.join(', ')});`;
    const content = `${recording.slice(0, start)}${head}${recording.slice(start)}\n;${replayerTest(`return ${replayer}.work([${makers.join(', ')}])`, style)}\n`;
    const files = [
      { name: file.name, content },
      { name: boot, content: `${replayerScript()}${replayer};\n` },
    ];
    return new ReplayedFile(file.name, roots, style, files, stem);
  }

  private constructor(
    readonly name: string,
    readonly roots: Root[],
    readonly style: Style,
    /** What a mirror needs: the test file, and the script that it loads first. */
    readonly files: SourceFile[],
    private readonly stem: string,
  ) {}

  /** For the file's next run. */
  setJob(job: Job): void {
    this.write('job', [job]);
    this.write('findings', []);
  }

  write(channel: Channel, items: readonly unknown[]): void {
    fs.writeFileSync(`${this.stem}.${channel}`, items.map((item) => `${JSON.stringify(item)}\n`).join(''));
  }

  /** A process that was ended may have left half a line. */
  read<Item>(channel: Channel): Item[] {
    const file = `${this.stem}.${channel}`;
    const lines = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
    return lines.map((line) => JSON.parse(line) as Item);
  }
}

function replayerTest(work: string, style: Style): string {
  const { runner, imports, test } = style;
  const own = { ...style, usesArrows: false, semicolon: ';' };
  const needed = imports.filter((line) => line.includes(`{ ${test} }`)).join('\n');
  if (runner === 'mocha') return declareTest(REPLAYER_TEST, ['this.timeout(0)', work], own);
  if (runner === 'ava') return declareTest(REPLAYER_TEST, [`t.timeout(${NO_LIMIT_MS})`, 't.pass()', work], own);
  return `${needed}\n${declareTest(REPLAYER_TEST, [work], own, runner === 'node-test' ? '' : `, ${NO_LIMIT_MS}`)}`;
}
