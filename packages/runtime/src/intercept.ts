// Steps in front of a built-in function. A proxy keeps its name, length and members, such as `promisify.custom`.

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the functions of Node that we wrap take anything
export type AnyFunction = (...args: any[]) => any;

export function intercept(
  owner: object,
  name: string,
  apply: (original: AnyFunction, self: unknown, args: unknown[]) => unknown,
): void {
  const members = owner as Record<string, AnyFunction | undefined>;
  const original = members[name];
  if (typeof original === 'function') members[name] = new Proxy(original, { apply });
}
