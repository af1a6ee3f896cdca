import path from 'node:path';
import { angularTargets, onlyTarget, withoutReportFlags } from '@faultline/plugin-kit/angular';
import { createProject } from '@faultline/test-helpers';
import { expect, it, onTestFinished } from 'vitest';

const UNIT_TEST = '@angular/build:unit-test';

function targetsOf(tests, args) {
  const projects = Object.entries(tests).map(([name, test]) => [name, { root: name, architect: { test } }]);
  const { root, remove } = createProject({
    'angular.json': `\uFEFF// A comment.\n${JSON.stringify({ projects: Object.fromEntries(projects) })}`,
    'shop/karma.conf.js': '',
  });
  onTestFinished(remove);
  return angularTargets(root, args).map(({ configFile, ...rest }) => ({
    ...rest,
    configFile: configFile && path.relative(root, configFile).replaceAll(path.sep, '/'),
  }));
}

it.each([
  [{ builder: UNIT_TEST }, [], { framework: 'vitest', isUnitTest: true }],
  [{ builder: UNIT_TEST }, ['--runner', 'karma'], { framework: 'karma' }],
  [{ builder: UNIT_TEST, options: { runner: 'karma', runnerConfig: true } }, [], { configFile: 'shop/karma.conf.js' }],
  [{ builder: UNIT_TEST, configurations: { ci: { runner: 'karma' } } }, ['-c', 'ci'], { framework: 'karma' }],
  [
    { builder: '@angular-devkit/build-angular:karma', options: { karmaConfig: 'k.js' } },
    [],
    { framework: 'karma', isUnitTest: false, configFile: 'k.js' },
  ],
  [{ builder: '@angular-builders/jest:run' }, [], { framework: undefined }],
])('reads the target %j with the arguments %j', (shop, args, expected) => {
  expect(targetsOf({ shop }, args)).toMatchObject([expected]);
});

it('asks which of several projects to test, unless the arguments name one', () => {
  const tests = { shop: { builder: UNIT_TEST }, admin: { builder: UNIT_TEST }, untested: undefined };
  expect(() => onlyTarget(targetsOf(tests, []))).toThrow(/\(shop, admin\).*"testScript"/);
  expect(onlyTarget(targetsOf(tests, ['admin'])).project).toBe('admin');
  expect(onlyTarget(targetsOf(tests, ['--project=admin'])).project).toBe('admin');
});

it('drops the flags for watching and reporting, with their values', () => {
  const args = '--watch false --no-progress shop --reporters junit --code-coverage --include a.ts'.split(' ');
  expect(withoutReportFlags(args)).toEqual(['shop', '--include', 'a.ts']);
});
