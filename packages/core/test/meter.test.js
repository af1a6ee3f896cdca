import { expect, it } from 'vitest';
import { Meter } from '../src/workers/inside/meter.js';

/** Each look gives the worker's own processor time and memory, and its children. Returns the breaches, `-` for none. */
function breaches(looks) {
  let now;
  const gauges = {
    ownBytes: () => now.bytes ?? 0,
    ownCpuMs: () => now.cpu ?? 0,
    usages: () => [{}, ...(now.children ?? [])].map((usage) => ({ cpuMs: 0, residentBytes: 0, ...usage })),
  };
  const meter = new Meter(gauges, 1000);
  return looks.map((look) => ((now = look), meter.findBreach([look.serial ?? 1, 100, 100]) ?? '-')).join(' ');
}

const child = (usage) => ({ children: [usage] });

it.each([
  ['leaves a worker alone between trials', Array(5).fill({ serial: 0, bytes: 2000 }), '- - - - -'],
  ['sees too much memory at the first look', [{ bytes: 1000 }, { serial: 2, bytes: 1001 }], '- memory'],
  ["sees a child's memory", [{}, child({ residentBytes: 1000 }), child({ residentBytes: 1001 })], '- - memory'],
  ['counts processor time from the second look', [{}, { cpu: 500 }, { cpu: 600 }, { cpu: 601 }], '- - - cpu'],
  ['adds up that of the children', [{}, {}, { children: [{ cpuMs: 60 }, { cpuMs: 60 }] }], '- - cpu'],
  ['counts waiting', [{}, { cpu: 9 }, { cpu: 33 }, { cpu: 57 }], '- - - wall'],
  ['does not count computing as waiting', [{}, {}, { cpu: 25 }, { cpu: 50 }, { cpu: 75 }], '- - - - -'],
  ['does not count waiting for a processor', Array(5).fill(child({ runnable: true })), '- - - - -'],
  ['starts anew for each trial', [{}, {}, {}, { serial: 2 }, { serial: 2, cpu: 500 }], '- - - - -'],
])('%s', (_, looks, expected) => {
  expect(breaches(looks)).toBe(expected);
});
