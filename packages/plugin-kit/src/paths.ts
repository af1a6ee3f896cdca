import path from 'node:path';

/** The form that file names have in reports and plugin interfaces: relative to `root`, with forward slashes. */
export function relativeName(root: string, file: string): string {
  return path.relative(root, path.resolve(root, file)).split(path.sep).join('/');
}

/** Whether `file` is `folder` or lies below it. Both are absolute and normalised. */
export function isInside(folder: string, file: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}
