// Steps in front of a built-in function. A proxy keeps its name, length and members, such as `promisify.custom`.

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the functions of Node that we wrap take anything
export type AnyFunction = (...args: any[]) => any;

const originals = new WeakMap<object, AnyFunction>();

export function intercept(
  owner: object,
  name: string,
  apply: (original: AnyFunction, self: unknown, args: unknown[]) => unknown,
): void {
  const members = owner as Record<string, AnyFunction | undefined>;
  const original = members[name];
  if (typeof original === 'function') originals.set((members[name] = new Proxy(original, { apply })), original);
}

/** The function that is left without all that `intercept` has put in front of it. */
export function originalOf(member: AnyFunction): AnyFunction {
  const original = originals.get(member);
  return original ? originalOf(original) : member;
}
