// Makes Node's file system follow Windows' rules, for one test. Nothing here has been checked against Windows itself.
import fs from 'node:fs';
import path from 'node:path';
import { onTestFinished, vi } from 'vitest';

const refuse = (code) => {
  throw Object.assign(new Error(code), { code });
};

export function playPlatform(value) {
  const before = Object.getOwnPropertyDescriptor(process, 'platform');
  Object.defineProperty(process, 'platform', { value });
  onTestFinished(() => void Object.defineProperty(process, 'platform', before));
}

/** `rule` gets the real function, and then the arguments. */
export function play(name, rule) {
  const real = fs[name];
  const spy = vi.spyOn(fs, name).mockImplementation((...args) => rule(real, ...args));
  onTestFinished(() => spy.mockRestore());
  return spy;
}

/** A user with no right to make links. Another process holds the files that are `locked`, by their names. */
export function playWindows(locked = []) {
  playPlatform('win32');
  play('symlinkSync', (real, target, file, type) =>
    type === 'junction' ? real(path.resolve(path.dirname(file), target), file) : refuse('EPERM'),
  );
  for (const name of ['copyFileSync', 'readFileSync'])
    play(name, (real, file, ...rest) =>
      locked.includes(path.basename(`${file}`)) ? refuse('EBUSY') : real(file, ...rest),
    );
  for (const name of ['statSync', 'lstatSync']) {
    play(name, (real, ...args) => {
      const stats = real(...args);
      if (stats) stats.mode = (stats.mode & ~0o777) | (stats.mode & 0o200 ? 0o666 : 0o444);
      return stats;
    });
  }
  // Only the read-only flag can be set, and it keeps nobody out of a folder.
  play('chmodSync', (real, file, mode) => real(file, mode & 0o200 ? 0o755 : 0o555));
}
