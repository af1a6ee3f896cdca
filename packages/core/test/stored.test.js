import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { readStored, writeStored } from '../src/selection/incremental/file.js';
import { Snapshot } from '../src/project/inputs/snapshot.js';
import { createLog } from '../src/support/log.js';
import { abandonedIn, claim } from '../src/support/claims.js';
import { Journal } from '../src/selection/journal.js';
import { folderWith, optionsIn, printedBy, read, recordingLog, write } from './command-support.js';

describe('the journal', () => {
  const killed = (mutantId, detectedIn = 't.js') => ({ mutantId, status: 'Killed', detectedIn });
  const FILES = { 'src/a.js': '', 'data/a.txt': '', 't.js': '' };

  function begin(root, given) {
    const options = optionsIn(root, { resume: true, ...given });
    const [log, unit] = [recordingLog(), { files: ['t.js'], inputs: [] }];
    const journal = new Journal(options, new Snapshot(options), log);
    const resumed = [...journal.begin({ units: [unit], isPartial: false }, 'digest').values()];
    return { journal, resumed, said: log.lines.join() };
  }

  function interrupted() {
    const root = folderWith(FILES);
    const { journal } = begin(root);
    journal.add(killed('a'));
    journal.close();
    return root;
  }

  it('gives the latest verdicts of all interrupted runs, whatever their last lines', () => {
    const root = interrupted();
    const { journal } = begin(root);
    for (const judgement of [{ mutantId: 'b', status: 'Survived' }, killed('b'), { mutantId: 'c', status: 'Odd' }])
      journal.add(judgement);
    journal.close();
    const folder = path.join(root, 'reports/mutation');
    for (const name of fs.readdirSync(folder)) fs.appendFileSync(path.join(folder, name), '{"mutantId":"d","sta');
    expect(begin(root)).toMatchObject({ resumed: [killed('a'), killed('b')], said: '' });
  });

  it('drops a verdict that was retracted', () => {
    const root = interrupted();
    const { journal } = begin(root);
    journal.add(killed('b'));
    journal.retract('a');
    journal.close();
    expect(begin(root).resumed).toEqual([killed('b')]);
  });

  it.each([
    [{ doubted: 't.js' }, ['b', 'c']],
    [{ doubted: 't.js', survivors: true }, ['b']],
  ])('drops what the line %j of the first release puts in doubt', (line, left) => {
    const root = interrupted();
    const { journal } = begin(root);
    for (const entry of [killed('b', 'other.js'), { mutantId: 'c', status: 'Survived' }, line]) journal.add(entry);
    journal.close();
    expect(begin(root).resumed.map(({ mutantId }) => mutantId)).toEqual(left);
  });

  it.each([
    [{ 'data/a.txt': 'x' }, {}, 0, /have changed since/],
    [{}, { timeoutMS: 1 }, 0, /have changed since/],
    [{}, { shard: '1/2' }, 0, /no interrupted run/],
    [{}, { resume: false }, 0, /^$/],
    [{ 'README.md': 'x', 'output.txt': 'x' }, { concurrency: 3 }, 1, /^$/],
  ])('after %j and with %j gives %i verdicts', (files, given, count, message) => {
    const root = interrupted();
    write(root, files);
    const { resumed, said } = begin(root, given);
    expect([resumed.length, said]).toEqual([count, expect.stringMatching(message)]);
  });

  it('leaves nothing behind a run that has ended', () => {
    const root = folderWith(FILES);
    const { journal } = begin(root);
    journal.add(killed('a'));
    journal.remove();
    expect(fs.readdirSync(root).sort()).toEqual(['data', 'src', 't.js']);
  });
});

describe('the incremental file', () => {
  const STORED = { verdicts: { 'a.js': { x: { status: 'Killed', key: 'k', killedBy: ['t#0'] } }, 'b.js': {} } };

  function reread(edit) {
    const [root, log] = [folderWith(), recordingLog()];
    writeStored(path.join(root, 'i.json'), STORED);
    const text = read(root, 'i.json');
    write(root, { 'i.json': edit(text) });
    return { text, stored: readStored(path.join(root, 'i.json'), log), said: log.lines.join(), root };
  }

  it('has a line for each mutant, and opens after git has changed its line ends', () => {
    const { text, stored } = reread((text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`);
    expect(text).toContain('\n    "a.js": {\n      "x": {"status":"Killed","key":"k","killedBy":["t#0"]}\n    },\n');
    expect(stored).toEqual(STORED);
  });

  it.each([
    [(text) => text.slice(0, 80), /it is damaged\.$/],
    [(text) => text.replace('Killed', 'Survived'), /or was edited/],
    [(text) => text.replace('"version": 1', '"version": 2'), /another version/],
    [() => '[]', /not an incremental file/],
  ])('is set aside in case %#', (edit, reason) => {
    const { text, stored, said, root } = reread(edit);
    expect([stored, said]).toEqual([{ verdicts: {} }, expect.stringMatching(reason)]);
    expect(read(root, 'i.json.set-aside')).toBe(edit(text));
  });
});

it('a claim is held by one at a time, and lapses with its holder', () => {
  const folder = folderWith();
  const release = claim(folder, 'a');
  const [own] = fs.readdirSync(folder);
  expect(claim(folder, 'a')).toBeUndefined();
  release();
  const [dead, foreign, old] = [own.replace(/-\d+-/, '-99999999-'), 'b.000000-1-000000.lock', 'c.000000-1-000000.lock'];
  write(folder, { [dead]: '', [foreign]: '', [old]: '' });
  fs.utimesSync(path.join(folder, old), 0, 0);

  expect(abandonedIn(folder).sort()).toEqual(['a', 'c']);
  for (const name of ['a', 'b', 'c']) claim(folder, name)?.();
  expect(fs.readdirSync(folder)).toEqual([foreign]);
});

it('the log gives the terminal and the file each their own level', async () => {
  const root = folderWith();
  const log = createLog({ root, logLevel: 'warn', fileLogLevel: 'debug', allowConsoleColors: false })('part');
  const { stderr } = await printedBy(() => ['trace', 'debug', 'warn'].forEach((level) => log[level]('%s!', level)));

  expect(stderr).toMatch(/^\d\d:\d\d:\d\d WARN warn!\r?\n$/);
  expect(read(root, 'faultline.log')).toMatch(/^\S+ DEBUG part debug!\r?\n\S+ WARN part warn!\r?\n$/);
  expect([log.isDebugEnabled(), log.isTraceEnabled()]).toEqual([true, false]);
});
