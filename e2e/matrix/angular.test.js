import { verdictsOf } from '@faultline/test-helpers';
import { describe, expect } from 'vitest';
import { inChromium } from '../../packages/karma-runner/test/support.js';
import { project } from '../support.js';
import { installed } from './support.js';

const ANGULAR = ['build', 'cli', 'common', 'compiler', 'compiler-cli', 'core', 'platform-browser'];
const KARMA = {
  '@types/jasmine': '5',
  'jasmine-core': '5',
  karma: '6',
  'karma-chrome-launcher': '3',
  'karma-coverage': '2',
  'karma-jasmine': '5',
};
const VITEST = { vitest: '4', jsdom: '26' };
const build = {
  builder: '@angular/build:application',
  options: { browser: 'src/cart.ts', tsConfig: 'tsconfig.json' },
  configurations: { development: {} },
};
const unitTest = (options) => ({
  builder: '@angular/build:unit-test',
  options: { tsConfig: 'tsconfig.json', ...options },
});

/** The tests need what this sets, so it must be found by angular.json alone. */
const KARMA_CONFIG = `module.exports = (config) => config.set({
  frameworks: ['jasmine'],
  plugins: [require('karma-jasmine'), require('karma-chrome-launcher')],
  client: { price: 10 },
});`;

const files = {
  'config/karma.cjs': KARMA_CONFIG,
  'config/price.js': 'globalThis.price = 10;',
  'config/vitest.mjs': "export default { test: { setupFiles: ['config/price.js'] } };",
  'tsconfig.json': {
    compilerOptions: { strict: true, skipLibCheck: true, target: 'ES2022', module: 'preserve', types: ['jasmine'] },
    include: ['src'],
  },
  'src/cart.ts': `import { Component, input } from '@angular/core';
@Component({ selector: 'app-cart', template: '{{ total() }}' })
export class Cart {
  net = input(0, { alias: 'price' });
  total = () => this.net() * 2 + 0;
}`,
  'src/cart.spec.ts': `import { TestBed } from '@angular/core/testing';
import { Cart } from './cart';
it('doubles', () => {
  const fixture = TestBed.createComponent(Cart);
  const { price, __karma__ } = globalThis as any;
  fixture.componentRef.setInput('price', price ?? __karma__.config.price);
  fixture.detectChanges();
  expect(fixture.nativeElement.textContent).toBe('20');
});`,
};

const dependenciesFor = (version, frameworks) => ({
  ...Object.fromEntries(ANGULAR.map((name) => [`@angular/${name}`, version])),
  ...{ ...frameworks, rxjs: '7', tslib: '2', typescript: '5.9', 'zone.js': '0.15' },
});

const workspaceWith = (test, dependencies) => ({
  'package.json': { scripts: { test: 'ng test --watch=false' }, dependencies },
  'angular.json': {
    version: 1,
    projects: { app: { projectType: 'application', root: '', sourceRoot: 'src', architect: { build, test } } },
  },
});

describe.each([
  [
    'the karma builder',
    '20',
    KARMA,
    {
      builder: '@angular/build:karma',
      options: {
        polyfills: ['zone.js', 'zone.js/testing'],
        tsConfig: 'tsconfig.json',
        karmaConfig: 'config/karma.cjs',
      },
    },
  ],
  [
    'the unit-test builder and Karma',
    '21',
    { ...KARMA, ...VITEST },
    unitTest({ runner: 'karma', runnerConfig: 'config/karma.cjs' }),
  ],
  ['the unit-test builder and Vitest', '21', { ...KARMA, ...VITEST }, unitTest({ runnerConfig: 'config/vitest.mjs' })],
])('%s, in Angular %s', (_, version, frameworks, test) => {
  const dependencies = dependenciesFor(version, frameworks);
  const workspace = workspaceWith(test, dependencies);

  // Each process builds into a folder of another name, and an input's options have to be written in.
  inChromium('is found with no config, and gives true verdicts in every process', async () => {
    const report = await project({ ...files, ...workspace }, { dependenciesFrom: installed(dependencies) }).run();
    expect(verdictsOf(report)).toEqual({
      '4:18 {}': 'Killed',
      '4:27 ""': 'Killed',
      '5:11 () => undefined': 'Killed',
      '5:17 this.net() * 2 - 0': 'Survived',
      '5:17 this.net() / 2': 'Killed',
    });
  });
});

describe.each([
  ['@angular/build', {}],
  ['@angular-devkit/build-angular', { '@angular-devkit/build-angular': '20' }],
])('the karma builder of %s', (builder, more) => {
  inChromium("shows the compiler's own words for a test that does not compile", async () => {
    const dependencies = { ...dependenciesFor('20', KARMA), ...more };
    const test = { builder: `${builder}:karma`, options: { tsConfig: 'tsconfig.json' } };
    const broken = { ...files, ...workspaceWith(test, dependencies), 'src/bad.spec.ts': "import './missing-file';" };
    await expect(project(broken, { dependenciesFrom: installed(dependencies) }).run()).rejects.toThrow(/missing-file/);
  });
});
