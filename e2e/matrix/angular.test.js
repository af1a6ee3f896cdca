import { verdictsOf } from '@faultline/test-helpers';
import { describe, expect } from 'vitest';
import { inChromium } from '../../packages/karma-runner/test/support.js';
import { project } from '../support.js';
import { installed } from './support.js';

const ANGULAR = ['build', 'cli', 'common', 'compiler', 'compiler-cli', 'core', 'platform-browser'];
const dependencies = {
  ...Object.fromEntries(ANGULAR.map((name) => [`@angular/${name}`, '20'])),
  ...{ '@types/jasmine': '5', 'jasmine-core': '5', karma: '6', 'karma-chrome-launcher': '3', 'karma-jasmine': '5' },
  ...{ rxjs: '7', tslib: '2', typescript: '5.9', 'zone.js': '0.15' },
};
const test = {
  builder: '@angular/build:karma',
  options: { polyfills: ['zone.js', 'zone.js/testing'], tsConfig: 'tsconfig.json' },
};

const files = {
  'package.json': { scripts: { test: 'ng test' }, dependencies },
  'angular.json': {
    version: 1,
    projects: { app: { projectType: 'application', root: '', sourceRoot: 'src', architect: { test } } },
  },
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
  fixture.componentRef.setInput('price', 10);
  fixture.detectChanges();
  expect(fixture.nativeElement.textContent).toBe('20');
});`,
};

describe('Angular 20', () => {
  // Each process builds into a folder of another name, and an input's options have to be written in.
  inChromium('is found with no config, and gives true verdicts in every process', async () => {
    const report = await project(files, { dependenciesFrom: installed(dependencies) }).run();
    expect(verdictsOf(report)).toEqual({
      '4:18 {}': 'Killed',
      '4:27 ""': 'Killed',
      '5:11 () => undefined': 'Killed',
      '5:17 this.net() * 2 - 0': 'Survived',
      '5:17 this.net() / 2': 'Killed',
    });
  });
});
