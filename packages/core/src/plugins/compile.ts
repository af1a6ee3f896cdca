// Loads a config or plugin that Node cannot load by itself, such as TypeScript, with no help from the project.
import { createJiti } from 'jiti';

export async function compileAndImport(file: string, text: string): Promise<unknown> {
  const jiti = createJiti(file, { fsCache: false, moduleCache: false, interopDefault: true, tryNative: false });
  return jiti.evalModule(text, { filename: file, async: true, forceTranspile: true });
}
