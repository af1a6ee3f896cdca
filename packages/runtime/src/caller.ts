// Tells whose code has called one of the functions that the runtime steps in front of.
import { fileURLToPath } from 'node:url';

const RealError = Error;

/** The calls that are under way, innermost first. */
function callSites(most: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = RealError;
  try {
    RealError.prepareStackTrace = (_, frames): unknown => frames;
    RealError.stackTraceLimit = most;
    return new RealError().stack as unknown as NodeJS.CallSite[];
  } finally {
    RealError.prepareStackTrace = prepareStackTrace;
    RealError.stackTraceLimit = stackTraceLimit;
  }
}

/** Their files, without the runtime's own. Node's begin with `node:`. */
export function callerFiles(): string[] {
  return callSites(20)
    .flatMap((frame) => frame.getFileName() ?? [])
    .map((name) => (name.startsWith('file:') ? fileURLToPath(name) : name))
    .filter((file) => !file.startsWith(__dirname));
}

/** Whether most of the innermost calls come from places that are on the stack more than once. */
export function isRecursing(): boolean {
  const places = callSites(20).map(String);
  return new Set(places).size < 0.7 * places.length;
}

/** The nearest that is not Node's. */
export function callerFile(): string | undefined {
  return callerFiles().find((file) => !file.startsWith('node:'));
}
