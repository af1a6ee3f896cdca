// What a file's text says of its effect on the other test files in its process.

const TESTS = /\b(?:describe|it|test|suite|specify|context)\b[\w.]*\s*\(/;
const ROOT_HOOK = /^(?:(?:before|after)(?:Each|All)?|setup|teardown|suiteSetup|suiteTeardown)\s*\(/m;
const GLOBAL_CHANGE =
  /\b(?:global|globalThis|window|process\.env|[A-Z]\w*\.prototype)(?:\.[\w$]+|\[[^\]\n]+\])\s*(?:\|\||\?\?)?=(?!=)|\b(?:assign|defineProperty|defineProperties)\(\s*(?:global|globalThis|window)\b/g;
const BUILT_IN = /^(?:Object|Array|String|Number|Function|Date|Promise|RegExp|Error|Map|Set)\./;

export function declaresTests(text: string): boolean {
  return TESTS.test(text);
}

/** It has a hook outside any suite, or sets a global. */
export function affectsOtherFiles(text: string): boolean {
  const changes = text.match(GLOBAL_CHANGE) ?? [];
  return ROOT_HOOK.test(text) || changes.some((change) => !change.includes('.prototype') || BUILT_IN.test(change));
}
