// Tells whose code has called one of the functions that the runtime steps in front of.
import { fileURLToPath } from 'node:url';

const RealError = Error;

/** The files of the calls that are under way, innermost first, without the runtime's own. Node's begin with `node:`. */
export function callerFiles(): string[] {
  const { prepareStackTrace, stackTraceLimit } = RealError;
  try {
    RealError.prepareStackTrace = (_, frames): unknown => frames;
    RealError.stackTraceLimit = 20;
    return (new RealError().stack as unknown as NodeJS.CallSite[])
      .flatMap((frame) => frame.getFileName() ?? [])
      .map((name) => (name.startsWith('file:') ? fileURLToPath(name) : name))
      .filter((file) => !file.startsWith(__dirname));
  } finally {
    RealError.prepareStackTrace = prepareStackTrace;
    RealError.stackTraceLimit = stackTraceLimit;
  }
}

/** The nearest that is not Node's. */
export function callerFile(): string | undefined {
  return callerFiles().find((file) => !file.startsWith('node:'));
}
