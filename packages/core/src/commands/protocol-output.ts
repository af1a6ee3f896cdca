// Keeps standard output for a protocol's messages.
import { Writable } from 'node:stream';

/** The stream is from now on the only way there. What a config or a plugin prints goes to standard error. */
export function takeStandardOutput(): Writable {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return new Writable({ write: (chunk: Buffer, _encoding, done) => void write(chunk, done) });
}
