// Text in, text out: ways to look at what `instrument` gives, and to run it.
import vm from 'node:vm';
import { SourceText } from '@faultline/plugin-kit';
import { Probes } from '../../runtime/dist/probes/probes.js';
import { Switchboard } from '../../runtime/dist/switchboard.js';
import { instrument } from '../src/index.js';

export function instrumented(content, { name = 'a.js', ...options } = {}) {
  return instrument({ name, content }, { disableTypeChecks: false, ...options });
}

export const textAt = (file, { location }) => new SourceText(file.content).slice(location);
export const writtenIn = (file, { location, replacement }) =>
  new SourceText(file.content).replace(location, replacement);
export const changeOf = (file) => (mutant) => `${textAt(file, mutant)} → ${mutant.replacement}`;
export const lineCount = (text) => new SourceText(text).lineCount;

/** `original → replacement` for each mutant that passes the test. */
export async function changes(content, options, test = () => true) {
  const file = await instrumented(content, options);
  if (file.skipped) throw new Error(file.skipped);
  return file.mutants.filter(test).map(changeOf(file));
}

/** The instrumented text, with `@3` for the test of site 3, `#0` for that of choice 0, `^` and `%` for a loop's reports. */
export function brief({ instrumented: text }) {
  return text
    .replace(/typeof __faultline__ !== "undefined" && __faultline__\.at\((\d+)\)/g, '@$1')
    .replace(/typeof __faultline__ !== "undefined" && __faultline__\.onTurn && .*?\]\)/g, '%')
    .replace(/(, )?typeof __faultline__ !== "undefined" && __faultline__\.onLoop && .*?\)/g, (_, inTurn) =>
      inTurn ? '' : '^',
    )
    .replace(/__faultline__\.choice === (\d+)/g, '#$1');
}

/** The place of the first `fragment` in a text. */
export function locationOf(content, fragment) {
  const [source, start] = [new SourceText(content), content.indexOf(fragment)];
  if (start < 0) throw new Error(`No ${fragment} in ${content}`);
  return { start: source.positionOf(start), end: source.positionOf(start + fragment.length) };
}

/** Instruments with one mutant alone, which replaces the first `fragment`. */
export function propose(code, fragment, replacement, options) {
  const proposed = [{ fileName: 'a.js', location: locationOf(code, fragment), mutatorName: 'Model', replacement }];
  return instrumented(code, { builtIn: false, proposed, ...options });
}

/** Makes code ask a global `ownBoard`. When these tests are mutation-tested, the usual name belongs to that run. */
export const withOwnBoard = (code) => code.replaceAll('__faultline__', 'ownBoard');

/** Runs a script beside a real switchboard. Gives its last value, and the switchboard. */
export function run(code, settings, globals = {}) {
  const board = new Switchboard();
  board.set(settings);
  return { value: vm.runInNewContext(withOwnBoard(code), { ownBoard: board, ...globals }), board };
}

/** How often each site is passed. */
export function countsOf(code) {
  const reach = run(code, { recordReach: true }).board.takeReach();
  return (site) => reach[reach.findIndex((entry, index) => index % 2 === 0 && entry === site) + 1 || -1] ?? 0;
}

export { Probes, Switchboard };
