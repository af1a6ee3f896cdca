// Watch mode for a pipe or a file: a block of text for each save, and nothing that moves the cursor.
import type { Report } from '@faultline/api';
import { type Colors, print } from '@faultline/plugin-kit/report';
import type { Display } from './display.js';
import type { Findings } from './findings.js';
import * as lines from './lines.js';

const MOST_LISTED = 20;

export class PlainOutput implements Display {
  constructor(
    private readonly findings: Findings,
    private readonly report: () => Report,
    private readonly colors: Colors,
  ) {}

  onSave(): void {
    this.#print([[], [`Changed: ${lines.savedText(this.findings.saved)}`]]);
  }

  onNews(): void {}

  onRest(): void {
    const { findings } = this;
    const report = this.report();
    const body = findings.problem
      ? lines.problemLines(findings.problem)
      : [
          ...lines.killLines(findings, report, MOST_LISTED),
          ...lines.survivorLines(findings, report, MOST_LISTED),
          ...lines.warningLines(report),
          ...lines.scoreLines(report),
        ];
    this.#print([...body, ['Waiting for changes.']]);
  }

  close(): void {}

  #print(all: lines.Line[]): void {
    void print(all.map((line) => lines.painted(line, this.colors)));
  }
}
