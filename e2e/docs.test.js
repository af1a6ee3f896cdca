import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { instrument, mutatorNames } from '@faultline/instrumenter';
import { SourceText } from '@faultline/plugin-kit';
import { expect, it } from 'vitest';
import { repository } from './support.js';

const read = (name) => fs.readFileSync(path.join(repository, name), 'utf8');

it('has an option reference that matches the schemas', () => {
  const args = ['scripts/option-reference.js', '--check'];
  expect(spawnSync(process.execPath, args, { cwd: repository, encoding: 'utf8' })).toMatchObject({ status: 0 });
});

it('gives a true example of each mutator, with the lowest level that has it', async () => {
  const rows = [...read('docs/mutators.md').matchAll(/^\| (\w+) +\| `(\w+)` +\| `(.+?)` +\| `(.+?)` +\|$/gm)];
  expect(rows.map(([, name]) => name)).toEqual(mutatorNames);
  for (const [, name, level, content, mutated] of rows) {
    const levels = [];
    for (const level of ['basic', 'standard', 'advanced']) {
      const { mutants } = await instrument({ name: 'a.mjs', content }, { mutator: { level } });
      const isIt = ({ mutatorName, location, replacement }) =>
        mutatorName === name && new SourceText(content).replace(location, replacement) === mutated;
      if (mutants.some(isIt)) levels.push(level);
    }
    expect(levels[0], name).toBe(level);
  }
});

it('links only to files and headings that exist', () => {
  const pages = fs.readdirSync(path.join(repository, 'docs'), { recursive: true }).map((name) => `docs/${name}`);
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = ['README.md', 'CONTRIBUTING.md', ...pages.filter((name) => name.endsWith('.md'))].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? path.join(path.dirname(page), file) : page;
      const exists = fs.existsSync(path.join(repository, target)) && (!anchor || anchorsOf(target).includes(anchor));
      return exists ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
