import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { patchBetween, withContent } from '../src/commands/patch.js';
import { withImports, withTests } from '../src/commands/suggest/additions.js';

const TESTS = [1, 2].map((number) => ({ code: `it('é ${number}');`, imports: ["import 'a';"] }));

it.each([
  ['', 'a();'],
  ['', 'a();\n\n'],
  ['#!/usr/bin/env node\n', 'a();\n'],
  ['/**\r\n * @jest-environment jsdom\r\n */\r\n"use strict";\r\n\r\n', 'a();\r\n'.repeat(20)],
  ["'use strict';", 'a();\n'.repeat(6)],
  ['// 😀\n', '  a();\n'.repeat(7)],
])('adds imports after %j, and tests at the end, in a patch that git applies', (preamble, rest) => {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-additions-'));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  const content = preamble + rest;
  const bytes = Buffer.from(`\uFEFF${content}`);
  fs.writeFileSync(path.join(root, 'a b.js'), bytes);
  const versions = [withImports, withTests].map((add) => withContent(bytes, content, add(content, TESTS)));
  execFileSync('git', ['apply'], { cwd: root, input: patchBetween(root, 'a b.js', bytes, ...versions), stdio: 'pipe' });

  const lineEnd = content.includes('\r') ? '\r\n' : '\n';
  const end = `${rest.endsWith('\n') ? '' : '\n'}\nit('é 1');\n\nit('é 2');\n`.replaceAll('\n', lineEnd);
  expect(fs.readFileSync(path.join(root, 'a b.js'), 'utf8')).toBe(
    `\uFEFF${preamble}import 'a';${lineEnd}${rest}${end}`,
  );
});
