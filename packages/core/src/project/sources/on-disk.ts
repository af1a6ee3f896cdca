import fs from 'node:fs';
import path from 'node:path';
import type { SourceFile } from '@faultline/api';
import { readText } from '@faultline/plugin-kit';

/** Whether a file of a report is still as it was then. */
export function isOnDisk(root: string, { name, content }: SourceFile): boolean {
  const file = path.resolve(root, name);
  return fs.existsSync(file) && readText(file) === content.replace(/^\uFEFF/, '');
}
