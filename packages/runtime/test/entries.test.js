import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import vm from 'node:vm';
import { expect, it, onTestFinished } from 'vitest';
import { Entries } from '../src/entries.js';
import { board } from '../src/realms.js';

/** The sites that count as entered once `work` is done. */
function enteredBy(work, { realm = vm.runInNewContext('this'), staysLoaded = () => false } = {}) {
  board.set({ recordEntries: true });
  onTestFinished(() => board.set());
  const entries = new Entries([realm], staysLoaded);
  work(entries, realm);
  return entries.end();
}

it('counts a function whose text is read as entered, with those within it, and puts `toString` back', () => {
  const realm = vm.runInNewContext('this');
  const { toString } = realm.Function.prototype;
  const made = new realm.Function('__faultline__.enter(7); () => __faultline__.enter(1e3);');
  expect(enteredBy(() => [board.enter(2), board.at(3), `${made}`], { realm })).toEqual([2, 7, 1000]);
  expect(realm.Function.prototype.toString).toBe(toString);
});

it('cannot tell in a realm whose functions cannot be watched', () => {
  const realm = vm.runInNewContext('Object.freeze(Function.prototype), this');
  expect(enteredBy(() => board.enter(2), { realm })).toBeUndefined();
});

it('counts the functions of a file that is read, unless it is by a loader', () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-entries-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  const file = path.join(folder, 'a.js');
  fs.writeFileSync(file, '() => __faultline__.enter(4);');
  const staysLoaded = () => true;
  expect(enteredBy((entries) => entries.noteRead(file, true))).toEqual([4]);
  expect(enteredBy((entries) => entries.noteRead(file, false), { staysLoaded })).toEqual([4]);
  expect(enteredBy((entries) => entries.noteRead(file, true), { staysLoaded })).toEqual([]);
});
