// Where all test files share a process, a verdict would rest on all of them. An island is a group of them that has no
// module in common with the rest, so that an edit elsewhere cannot change its verdicts.
import { relativeName } from '@faultline/plugin-kit';
import type { Unit } from '../../engine/baseline/unit.js';
import { isCode } from '../../project/inputs/kinds.js';
import { affectsOtherFiles } from '../../project/inputs/sharing.js';
import type { Conductor, Run } from '../../engine/trials/conductor.js';
import type { Worker } from '../../workers/worker.js';
import type { Project } from './keys.js';

export interface Island {
  testFiles: string[];
  inputs: ReadonlySet<string>;
}

interface Stage {
  conductor: Conductor;
  worker: Worker;
  unit: Unit;
}

/** Gives none if there is any sign that the files affect each other. `inputs` are those of the whole unit. */
export async function findIslands(project: Project, stage: Stage, inputs: ReadonlySet<string>): Promise<Island[]> {
  const { snapshot, graph } = project;
  const { conductor, worker, unit } = stage;
  const code = [...inputs].filter((name) => isCode(name) && snapshot.isFile(name));
  if (code.some((name) => affectsOtherFiles(snapshot.textOf(name)))) return [];
  // The text alone shows most suites to be of one piece, and saves running their files apart.
  const written = join(unit.files.map((file) => ({ testFiles: [file], inputs: graph.closure([file]) })));
  if (written.length < 2) return [];

  const runs: Run[] = [];
  for (const { testFiles } of written) {
    const files = unit.files.filter((file) => testFiles.includes(file));
    const tests = unit.tests.filter(({ file }) => files.includes(file));
    const selection = { files, testsRun: tests.length, costMs: 0 };
    const run = await conductor.run(worker, unit, { selection, detail: 'tests', trackInputs: true, patience: 'full' });
    const isAsInSuite = tests.every(
      ({ id, isSteady, steps }) => !isSteady || run.tests.find((test) => test.id === id)?.steps === steps,
    );
    if (!unit.passes(run) || run.testsRun !== tests.length || !isAsInSuite || run.written?.length) return [];
    runs.push(run);
  }
  if (new Set(runs.map(({ changedGlobals = [] }) => changedGlobals.toSorted().join())).size > 1) return [];

  const parts = written.map(({ testFiles }, index) => {
    const read = (runs[index]!.inputs ?? []).map((file) => relativeName(worker.mirror.folders.project, file));
    return { testFiles, inputs: graph.closure([...testFiles, ...read]) };
  });
  const common = [...inputs].filter((name) => !parts.some((part) => part.inputs.has(name)) && snapshot.digestOf(name));
  return join(parts.map(({ testFiles, inputs }) => ({ testFiles, inputs: new Set([...inputs, ...common]) })));
}

/** Joins those that load the same module, since a module can carry state. */
function join(parts: Island[]): Island[] {
  const isModule = (name: string): boolean => isCode(name) || /(?<!package)\.json$/.test(name);
  return parts.reduce<Island[]>((islands, part) => {
    const modules = [...part.inputs].filter(isModule);
    const linked = [...islands.filter(({ inputs }) => modules.some((name) => inputs.has(name))), part];
    const joined = {
      testFiles: linked.flatMap(({ testFiles }) => testFiles),
      inputs: new Set(linked.flatMap(({ inputs }) => [...inputs])),
    };
    return [...islands.filter((island) => !linked.includes(island)), joined];
  }, []);
}
