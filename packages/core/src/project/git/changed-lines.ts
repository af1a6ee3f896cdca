// Asks git what has changed since the merge base with a ref, committed or not. It writes nothing in the repository.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { decodeText, optionsError, relativeName } from '@faultline/plugin-kit';
import { oneLine } from '../../support/text.js';
import { type Lines, readPatch, WHOLE } from './patch.js';

/** These leave nothing to the user's git config. */
const DIFF = [
  ...['-c', 'core.quotePath=false', '-c', 'diff.relative=false', '-c', 'diff.autoRefreshIndex=false', 'diff'],
  ...['--unified=0', '--inter-hunk-context=0', '--find-renames', '-l0', '--diff-algorithm=histogram'],
  ...['--no-color', '--no-ext-diff', '--no-textconv', '--ignore-cr-at-eol', '--src-prefix=a/', '--dst-prefix=b/'],
  ...['--ignore-submodules=all', '--irreversible-delete'],
];

type Git = (args: string[], more?: { env?: NodeJS.ProcessEnv; input?: string; encoding?: BufferEncoding }) => string;

/** By names relative to `root`. `mayMatter` picks the untracked files that are worth a look. */
export function changedLines(root: string, ref: string, mayMatter: (name: string) => boolean): Map<string, Lines[]> {
  const top = topOf(root);
  const nameOf = (file: string): string => relativeName(root, file);
  const changes = changesIn(top, mergeBase(gitIn(top), ref), (file) => mayMatter(nameOf(file)));
  return new Map(changes.map(([file, lines]) => [nameOf(file), lines]));
}

/** By absolute paths, in one repository and its submodules. With no `base`, everything is new. */
function changesIn(top: string, base: string | undefined, mayMatter: (file: string) => boolean): [string, Lines[]][] {
  const git = gitIn(top);
  const list = (...flags: string[]): string[] =>
    git(['ls-files', '-z', ...flags])
      .split('\0')
      .filter(Boolean);
  const added = list('--others', '--exclude-standard', ...(base ? [] : ['--cached'])).filter((file) =>
    mayMatter(path.join(top, file)),
  );
  let patch = base ? git([...DIFF, base, '--']) : '';
  const mayBeMoved = added.length > 0 && /^deleted file mode/m.test(patch);
  if (mayBeMoved) patch = withUntracked(git, top, added, (env) => git([...DIFF, base!, '--'], { env }));
  const own = [...readPatch(patch), ...(mayBeMoved ? [] : added.map((file): [string, Lines[]] => [file, [WHOLE]]))];

  const submodules = new Set(list('--stage').flatMap((entry) => /^160000 .*?\t(.*)/s.exec(entry)?.[1] ?? []));
  const nested = [...submodules].flatMap((name) => {
    const folder = path.join(top, name);
    if (!fs.existsSync(path.join(folder, '.git'))) return [];
    const pinned = base && attempt(() => git(['rev-parse', '--verify', '--quiet', `${base}:${name}`]).trim());
    // A shallow submodule lacks the commit that it was at.
    return changesIn(folder, pinned && commitOf(gitIn(folder), pinned), mayMatter);
  });
  return [...own.map(([file, lines]): [string, Lines[]] => [path.join(top, file), lines]), ...nested];
}

/** Nothing if the file, which is named from `root`, was not there. */
export function textAtMergeBase(root: string, ref: string, name: string): string | undefined {
  const git = gitIn(root);
  const base = mergeBase(git, ref);
  const bytes = attempt(() => git(['cat-file', 'blob', `${base}:./${name}`], { encoding: 'latin1' }));
  return bytes && decodeText(Buffer.from(bytes, 'latin1'));
}

export function currentCommit(root: string): string | undefined {
  return attempt(() => gitIn(root)(['rev-parse', '--verify', '--quiet', 'HEAD']).trim());
}

function gitIn(cwd: string): Git {
  return (args, { env, input, encoding = 'utf8' } = {}) => {
    const { status, stdout, stderr, error } = spawnSync('git', args, {
      cwd,
      input,
      env: { ...process.env, GIT_DIFF_OPTS: undefined, GIT_OPTIONAL_LOCKS: '0', GIT_LITERAL_PATHSPECS: '1', ...env },
      encoding,
      maxBuffer: 2 ** 29,
      windowsHide: true,
    });
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT')
      throw optionsError('--since needs git, which is not on the PATH. Install it, or leave out --since.');
    if (status !== 0) throw optionsError(`--since cannot use git in ${cwd}: ${error?.message ?? stderr.trim()}`);
    return stdout;
  };
}

function attempt(work: () => string): string | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function topOf(root: string): string {
  try {
    return path.resolve(root, gitIn(root)(['rev-parse', '--show-cdup'], { env: { LC_ALL: 'C' } }).trim());
  } catch (error) {
    if (!/not a git repository/.test((error as Error).message)) throw error;
    throw optionsError(`--since needs a git repository, and ${root} is in none. Run it in a clone, or leave it out.`);
  }
}

function commitOf(git: Git, name: string): string | undefined {
  return attempt(() => git(['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`]).trim());
}

function mergeBase(git: Git, ref: string): string {
  const commit = commitOf(git, ref);
  const base = commit && attempt(() => git(['merge-base', commit, 'HEAD']).trim());
  if (base) return base;

  const shown = `"${oneLine(ref)}"`;
  if (!commit && commitOf(git, `origin/${ref}`))
    throw optionsError(`--since: git knows no ref ${shown} here. Use --since origin/${oneLine(ref)}.`);
  const problem = commit ? `${shown} and HEAD have no commit in common` : `git knows no ref ${shown}`;
  const branch = oneLine(ref.replace(/^origin\//, ''));
  const fetch = `git fetch origin ${branch}:refs/remotes/origin/${branch}`;
  if (git(['rev-parse', '--is-shallow-repository']).trim() === 'true') {
    throw optionsError(
      `--since: ${problem}, as this is a shallow clone. Run "git fetch --unshallow"${commit || /[~^]/.test(ref) ? '' : ` and "${fetch}"`}, ` +
        'or clone with all history: "fetch-depth: 0" on GitHub Actions, "GIT_DEPTH: 0" on GitLab.',
    );
  }
  const cure = commit ? 'Name a ref that this branch came from' : `Check its spelling, or fetch it with "${fetch}"`;
  throw optionsError(`--since: ${problem}. ${cure}.`);
}

/** Git finds a rename only among the files in its index, so this tells a copy of the index about the untracked ones. */
function withUntracked(git: Git, top: string, files: string[], work: (env: NodeJS.ProcessEnv) => string): string {
  const placeOf = (name: string): string => path.resolve(top, git(['rev-parse', '--git-path', name]).trim());
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-git-'));
  try {
    const [index, copy] = [placeOf('index'), path.join(folder, 'index')];
    // By the index's own time, git knows which files may have changed without a change in theirs.
    if (fs.existsSync(index)) fs.cpSync(index, copy, { preserveTimestamps: true });
    fs.mkdirSync(path.join(folder, 'info'));
    fs.writeFileSync(path.join(folder, 'info', 'alternates'), `${placeOf('objects')}\n`);
    const env = { GIT_INDEX_FILE: copy, GIT_OBJECT_DIRECTORY: folder };
    const add = ['-c', 'core.splitIndex=false', 'add', '--intent-to-add', '--pathspec-from-file=-'];
    git([...add, '--pathspec-file-nul'], { env, input: files.join('\0') });
    return work(env);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
