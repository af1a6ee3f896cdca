// Only an ES module has a way to ask Node's resolver for ES modules and get the answer at once.
export const resolve = (specifier: string): string => import.meta.resolve(specifier);
