// Where all test files share a process, a verdict would rest on all of them. An island is a group of them that has no
// module in common with the rest, so that an edit elsewhere cannot change its verdicts.
import { relativeName } from '@faultline/plugin-kit';
import type { Unit } from '../../engine/unit.js';
import { isCode, isSettings } from '../../project/inputs/kinds.js';
import { affectsOtherFiles } from '../../project/inputs/sharing.js';
import { failuresIn } from '../../engine/baseline/failures.js';
import type { Observed, TrialRunner } from '../../engine/trial-runner.js';
import type { TrialWorker } from '../../workers/trial-worker.js';
import type { Footing, Project } from './footing.js';

interface Stage {
  runner: TrialRunner;
  worker: TrialWorker;
  unit: Unit;
}

/** Gives none if there is any sign that the files affect each other. `inputs` are those of the whole unit. */
export async function findIslands(project: Project, stage: Stage, inputs: ReadonlySet<string>): Promise<Footing[]> {
  const { snapshot, graph } = project;
  const { runner, worker, unit } = stage;
  const code = [...inputs].filter((name) => isCode(name) && !isSettings(name) && snapshot.isFile(name));
  if (code.some((name) => affectsOtherFiles(snapshot.textOf(name)))) return [];
  // The text alone shows most suites to be of one piece, and saves running their files apart.
  const written = join(unit.files.map((file) => ({ testFiles: [file], inputs: graph.closure([file]) })));
  if (written.length < 2) return [];

  const runs: Observed[] = [];
  for (const { testFiles } of written) {
    const files = unit.files.filter((file) => testFiles.includes(file));
    const tests = unit.tests.filter(({ file }) => files.includes(file));
    const run = await runner.runPlain(worker, unit, { selection: { files }, detail: 'tests', trackInputs: true });
    const passes = failuresIn(run, ({ id }) => unit.quarantined.has(id)).length === 0;
    const isAsInSuite = tests.every(
      ({ id, hasFixedSteps, steps }) => !hasFixedSteps || run.tests.find((test) => test.id === id)?.steps === steps,
    );
    if (!passes || run.testsRun !== tests.length || !isAsInSuite || run.written?.length) return [];
    runs.push(run);
  }
  if (new Set(runs.map(({ changedGlobals = [] }) => changedGlobals.toSorted().join())).size > 1) return [];

  const parts = written.map(({ testFiles }, index) => {
    const read = (runs[index]!.inputs ?? []).map((file) => relativeName(worker.folders.project, file));
    return { testFiles, inputs: graph.closure([...testFiles, ...read]) };
  });
  const common = [...inputs].filter((name) => !parts.some((part) => part.inputs.has(name)) && snapshot.digestOf(name));
  return join(parts.map(({ testFiles, inputs }) => ({ testFiles, inputs: new Set([...inputs, ...common]) })));
}

/** Joins those that load the same module, since a module can carry state. */
function join(parts: Footing[]): Footing[] {
  const isModule = (name: string): boolean => !isSettings(name) && (isCode(name) || name.endsWith('.json'));
  return parts.reduce<Footing[]>((islands, part) => {
    const modules = [...part.inputs].filter(isModule);
    const linked = [...islands.filter(({ inputs }) => modules.some((name) => inputs.has(name))), part];
    const joined = {
      testFiles: linked.flatMap(({ testFiles }) => testFiles),
      inputs: new Set(linked.flatMap(({ inputs }) => [...inputs])),
    };
    return [...islands.filter((island) => !linked.includes(island)), joined];
  }, []);
}
