import { describe, expect, it } from 'vitest';
import { completion, knowing, Project, startModel } from './support.js';

const SOURCES = {
  'src/a.js': 'export function a(xs) {\n  for (let i = 0; i < 3; i++) xs.push(i, 1);\n}',
  'src/b.js': 'export const b = (x) => {\n  if (x) x.end();\n};',
};
const MODEL = knowing({
  'let i = 0': ['let i = 1', 'let j = 0'],
  'xs.push': ['xs.unshift', 'xs.push', 'eval', 'xs.'],
  i: ['xs'],
  'i, 1': ['1, i', 'xs, 1'],
  '': ['x'],
});
const span = (startLine: number, startColumn: number, endColumn: number) => ({
  startLine,
  startColumn,
  endLine: startLine,
  endColumn,
});

async function record() {
  const { endpoint, stop } = await startModel(MODEL);
  const project = new Project({ ...SOURCES });
  const mutants = await project.generate({ endpoint });
  await stop();
  return { project, mutants };
}

describe('recording', () => {
  it('proposes mutants with their explanations', async () => {
    const { mutants } = await record();
    expect(mutants.map(({ replacement }) => replacement)).toEqual([
      'let i = 1',
      'xs.unshift',
      'xs',
      'xs.push(1, i)',
      'x.end(x)',
    ]);
    expect(mutants[1]).toEqual({
      fileName: 'src/a.js',
      location: { start: { line: 2, column: 31 }, end: { line: 2, column: 38 } },
      mutatorName: 'LanguageModel',
      replacement: 'xs.unshift',
      description: 'Uses xs.unshift instead.',
    });
  });

  it("writes LLMorpheus's layout, all under reports", async () => {
    const { project } = await record();
    expect(project.recorded('summary')).toMatchObject({
      version: 1,
      nrPrompts: 11,
      nrCandidates: 9,
      nrSyntacticallyValid: 5,
      nrSyntacticallyInvalid: 3,
      nrIdentical: 1,
      nrDuplicate: 1,
      nrOutOfScope: 1,
      nrUnsafe: 1,
      nrLocations: 5,
      nrRequests: 2,
      totalPromptTokens: 200,
      totalCompletionTokens: 40,
      totalTokens: 240,
      metaInfo: { modelName: 'm', temperature: 0, maxTokens: 2048 },
    });
    expect(project.recorded('mutants')[0]).toEqual({
      file: 'src/a.js',
      ...span(2, 2, 44),
      originalCode: 'for (let i = 0; i < 3; i++) xs.push(i, 1);',
      replacement: 'for (let i = 1; i < 3; i++) xs.push(i, 1);',
      promptId: 1,
      completionId: 0,
      reason: 'for/init',
      explanation: 'Uses let i = 1 instead.',
    });
    expect(project.recorded('promptSpecs')[0]).toEqual({
      file: 'src/a.js',
      feature: 'for',
      component: 'init',
      location: { file: 'src/a.js', ...span(2, 7, 16) },
      orig: 'let i = 0',
      parentLocation: { file: 'src/a.js', ...span(2, 2, 44) },
    });
    expect(project.read('reports/llm/recording/prompts/prompt6.txt')).toContain('xs.push(<PLACEHOLDER>, 1)');
    expect(project.read('reports/llm/recording/prompts/prompt6_completion_5.txt')).toBe(
      '```\nxs\n```\nUses xs instead.\n',
    );
    expect(Object.keys(project.written()).filter((name) => !name.startsWith('reports/llm/'))).toEqual([]);
  });

  it('counts a block that names no position of its request as invalid', async () => {
    const { endpoint } = await startModel(() => completion('```\nx\n```\nP9\n```\nx\n```'));
    const project = new Project({ 'a.js': 'x(1)' });
    expect(await project.generate({ endpoint })).toEqual([]);
    expect(project.recorded('summary').nrSyntacticallyInvalid).toBe(2);
  });

  it('is replaced by the next, unless that got no reply', async () => {
    const { project } = await record();
    const { endpoint } = await startModel(MODEL);
    delete project.sources['src/a.js'];
    await project.generate({ endpoint, cache: false, tokenBudget: 0 });
    expect(project.recorded('promptSpecs')).toHaveLength(11);
    await project.generate({ endpoint });
    expect(Object.keys(project.written()).filter((name) => name.includes('/prompts/'))).toHaveLength(6);
  });
});

describe('replay', () => {
  const replay = 'reports/llm/recording';

  it('gives the same mutants with no endpoint', async () => {
    const { project, mutants } = await record();
    expect(await project.generate({ replay })).toEqual(mutants);
    expect(project.read('reports/llm/replay/mutants.json')).toBe(project.read(`${replay}/mutants.json`));
  });

  it('takes a subset, and leaves the recording whole', async () => {
    const { project, mutants } = await record();
    const before = project.written();
    delete project.sources['src/b.js'];
    const subset = await project.generate(
      { replay, recordingDir: replay },
      { isWanted: (_, { start }) => start.column > 30 },
    );
    expect(subset).toEqual(mutants.slice(1, 4));
    expect(project.written()).toEqual(before);
    expect(project.warnings).toEqual([]);
  });

  it('names the positions whose source has changed', async () => {
    const { project } = await record();
    project.sources['src/a.js'] = SOURCES['src/a.js'].replace('push', 'fill');
    expect(await project.generate({ replay })).toHaveLength(4);
    expect(project.warnings).toEqual([expect.stringContaining('src/a.js:2:31: expected "xs.push", found "xs.fill"')]);
  });

  it("reads LLMorpheus's recordings, whose ranges may take in a semicolon", async () => {
    const project = new Project({ 'a.js': 'let i; for (; i; ) {}' });
    const location = { file: 'project/a.js', ...span(1, 12, 13) };
    project.write(
      'r/promptSpecs.json',
      JSON.stringify([{ file: 'a.js', feature: 'for', component: 'init', location, orig: ';' }]),
    );
    project.write('r/summary.json', '{"metaInfo": {"template": "templates/absent.hb"}}');
    project.write(
      'r/prompts/prompt1_completion_4.txt',
      'Option 1: this:\n```\ni = 1;\n```\nSets it.\n\nOption 2:\n```\ni =',
    );
    const mutants = await project.generate({ replay: 'r' });
    expect([project.programs(mutants), mutants[0]!.description]).toEqual([['let i; for (i = 1; i; ) {}'], 'Sets it.']);
  });

  it.each([
    [{}, 'The recording has no folder'],
    [{ 'summary.json': '{"version": 2}' }, 'is of version 2'],
    [{ 'prompts/x': '', 'promptSpecs.json': '{}' }, 'is not a list of positions'],
    [{ 'prompts/x': '', 'promptSpecs.json': '[null]' }, 'Entry 1 of'],
    [{ 'prompts/x': '' }, 'promptSpecs.json'],
  ])('refuses a recording of %j', async (files, message) => {
    const project = new Project(SOURCES);
    for (const [name, text] of Object.entries(files)) project.write(`r/${name}`, text as string);
    await expect(project.generate({ replay: 'r' })).rejects.toThrow(message);
  });
});

describe('mutantsFile', () => {
  const entry = (column: number, originalCode: string, replacement: string, file = 'a.js') => ({
    file,
    ...span(1, column, column + originalCode.length),
    originalCode,
    replacement,
  });
  const load = (project: Project, content: unknown) => {
    project.write('m.json', Buffer.isBuffer(content) ? content : JSON.stringify(content));
    return project.propose('mutants-file', { mutantsFile: 'm.json' });
  };

  it('gives the programs of the run that wrote the file', async () => {
    const { project, mutants } = await record();
    const loaded = await project.propose('mutants-file', { mutantsFile: 'reports/llm/recording/mutants.json' });
    expect(project.programs(loaded)).toEqual(project.programs(mutants));
    expect(loaded[0]).toMatchObject({ mutatorName: 'Precomputed', description: 'Uses let i = 1 instead.' });
  });

  it('keeps an expression whole, takes any other range as text, and filters nothing', async () => {
    const project = new Project({ 'a.js': 'f(a * b, c);', 'b.vue': '<script>1</script>' });
    const entries = [
      entry(2, 'a', 'a + 1'),
      entry(4, '*', '||'),
      entry(6, 'b, c', 'unknown'),
      entry(0, 'f', 'eval'),
      entry(8, '1', '2', 'b.vue'),
    ];
    expect(project.programs(await load(project, entries))).toEqual([
      'f((a + 1) * b, c);',
      'f(a || b, c);',
      'f(a * unknown);',
      'eval(a * b, c);',
      '<script>2</script>',
    ]);
  });

  it('finds a file however its path is spelled', async () => {
    const project = new Project({ 'src/a.js': 'a' });
    const names = ['./src/a.js', '/src/a.js', 'src\\a.js', `${project.root}/src/a.js`];
    const mutants = await load(
      project,
      names.map((name) => entry(0, 'a', 'b', name)),
    );
    expect(mutants.map(({ fileName }) => fileName)).toEqual(Array(4).fill('src/a.js'));
  });

  it('reads UTF-16, and a checkout with other line endings', async () => {
    const project = new Project({ 'a.js': '"é" +\r\nb' });
    const text = JSON.stringify([{ ...entry(0, '"é" +\nb', 'c'), endLine: 2, endColumn: 1 }]);
    expect(project.programs(await load(project, Buffer.from(`\uFEFF${text}`, 'utf16le')))).toEqual(['c']);
  });

  it('reports every entry that it cannot test', async () => {
    const project = new Project({ 'a.js': 'a;\nb;' });
    const entries = [
      entry(0, 'a', 'b'),
      entry(0, 'x', 'b'),
      entry(3, 'b', 'c'),
      entry(0, 'a', '+*'),
      null,
      entry(0, 'a', 'b', '../z.js'),
    ];
    expect(await load(project, entries)).toHaveLength(1);
    expect(project.warnings[0]!.split('\n  ')).toEqual([
      expect.stringContaining('5 of the 6 entries of m.json cannot be tested.'),
      'entry 2, a.js:1:1: expected "x", found "a"',
      'entry 3, a.js:1:4: expected "b", found no such range',
      'entry 4, a.js:1:1: "+*" does not parse there',
      expect.stringContaining('entry 5, it needs file, startLine'),
      '1 in ../z.js, which is not among the files to mutate',
    ]);
  });

  it.each([
    [[entry(0, 'x', 'b')], 'expected "x", found "a"'],
    [{}, 'is not a list of mutants'],
    [Buffer.from('[{'), 'is not valid JSON'],
    [Buffer.from(JSON.stringify([entry(0, 'a', '"é"')]), 'latin1'), 'is not in UTF-8'],
  ])('refuses %j', async (content, message) => {
    await expect(load(new Project({ 'a.js': 'a' }), content)).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringContaining(message),
    });
  });
});
