// Code hosts name files from the top of the repository, which in a monorepo is not the project's folder.
import fs from 'node:fs';
import path from 'node:path';
import { relativeName } from '../paths.js';

/** Returns a function from a file's name in the report to its name in the repository. */
export function repositoryNames(root: string): (fileName: string) => string {
  let top = root;
  while (!fs.existsSync(path.join(top, '.git')) && path.dirname(top) !== top) top = path.dirname(top);
  if (!fs.existsSync(path.join(top, '.git'))) top = root;
  return (fileName) => relativeName(top, path.resolve(root, fileName));
}

/** Also encodes the brackets that would end a link in Markdown. */
export function urlPath(name: string): string {
  return encodeURIComponent(Buffer.from(name).toString())
    .replaceAll('%2F', '/')
    .replaceAll('(', '%28')
    .replaceAll(')', '%29');
}
