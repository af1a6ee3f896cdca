// Whatever a release exports has to keep working, so each name is added here on purpose.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { repository } from './support.js';

it('each package exports just these values and types', async () => {
  const entries = fs.readdirSync(path.join(repository, 'packages')).flatMap((folder) => {
    const root = path.join(repository, 'packages', folder);
    const { name, exports } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
    return Object.entries(exports).flatMap(([subpath, target]) => {
      const file = path.join(root, target.default ?? target);
      return file.endsWith('.js') ? [[name + subpath.slice(1), file.replace(/js$/, 'd.ts')]] : [];
    });
  });
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  const lines = entries.map(([specifier, file]) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    const names = symbols.map(({ name }) => name).sort();
    return `${specifier}: ${names.join(' ')}\n`;
  });

  await expect(lines.join('')).toMatchFileSnapshot('fixtures/exports.txt');
});
