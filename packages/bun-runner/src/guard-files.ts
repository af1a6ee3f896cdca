// Keeps Bun's own functions for files, and its `node:fs`, from changing the user's.
import { intercept, refusalOf, trackFiles } from '@faultline/runtime/outside-node';

declare const Bun: object;

/** What `Bun.file` gives is a Blob with a name. */
const pathOf = (target: unknown): unknown => (target instanceof Blob ? (target as File).name : target);

/** Call before anything imports `node:fs`: Bun fixes a module's named exports at its first import. */
export function guardFiles(): void {
  trackFiles();
  intercept(Bun, 'write', (original, self, args) => {
    const error = refusalOf('writeFile', pathOf(args[0]));
    return error ? Promise.reject(error) : Reflect.apply(original, self, args);
  });
  for (const name of ['write', 'writer', 'delete', 'unlink']) {
    intercept(Blob.prototype, name, (original, file, args) => {
      const error = refusalOf(name.startsWith('write') ? 'writeFile' : 'unlink', pathOf(file));
      if (error && name === 'writer') throw error;
      return error ? Promise.reject(error) : Reflect.apply(original, file, args);
    });
  }
}
