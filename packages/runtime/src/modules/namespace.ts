// The exports of a module, as `import * as` gives them.
import type { Getter } from './convert.js';

const { create, defineProperty, preventExtensions } = Object;

export function namespaceOf(getters: ReadonlyMap<string, Getter>): Record<string, unknown> {
  const namespace = create(null) as Record<string, unknown>;
  for (const name of [...getters.keys()].sort())
    defineProperty(namespace, name, { get: getters.get(name), enumerable: true });
  return preventExtensions(defineProperty(namespace, Symbol.toStringTag, { value: 'Module' }));
}

/** Node takes the values of a CommonJS module's exports once, as it is imported. */
export function exportsOfCommonJs(exported: unknown): Record<string, unknown> {
  const values = create(null) as Record<string, unknown>;
  if (Object(exported) === exported) {
    const names = Object.keys(exported as object);
    for (const name of Object.hasOwn(exported as object, '__esModule') ? [...names, '__esModule'] : names) {
      try {
        values[name] = (exported as Record<string, unknown>)[name];
      } catch {
        // Node passes over a getter that throws.
      }
    }
  }
  values.default = exported;
  return values;
}
