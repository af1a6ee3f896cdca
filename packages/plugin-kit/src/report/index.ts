// What reporters share.
export { causeLabel, causeSentence, isCause } from './cause.js';
export { survivorGroups, type SurvivorGroup } from './groups.js';
export { changeLine, changeOf, diffLines, findingSentence, type ChangedLine } from './change.js';
export { fileOption, optionSection, reporterPlugin, writeOutput, type ReporterContext } from './plugin.js';
export { repositoryNames, urlPath } from './repository.js';
export { countsSentence, entryText, runNotes, scoreSentence, type Note } from './summary.js';
export {
  colorsFor,
  noteLines,
  placeOf,
  print,
  scoreColor,
  textTable,
  widthOf,
  type Cell,
  type Colors,
} from './terminal.js';
export { counted, htmlText, percent, plainLine, plainText, scriptJson } from './text.js';
export {
  byPosition,
  isDetected,
  isPartial,
  isUndetected,
  mutantsOf,
  tally,
  testsOf,
  type ReportedMutant,
  type ReportedTest,
  type Tally,
} from './walk.js';
