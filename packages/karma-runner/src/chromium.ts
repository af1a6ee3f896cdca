// How a browser of the Chromium family is started for trials. Others start just as the project has them.
import { CHROMIUM_FLAGS, findChromium } from '@faultline/runtime/browser';
import type { BrowserLauncher } from './karma-types.js';

export function adaptChromium(launcher: BrowserLauncher): void {
  const execute = launcher._execCommand?.bind(launcher);
  if (!execute) return;
  launcher._execCommand = (command, args) => {
    const isChromium = args.some((arg) => arg.startsWith('--user-data-dir='));
    // Karma's launcher for Chrome does not look for Chromium, nor the other way round.
    if (isChromium) execute(command ?? findChromium(), chromiumFlags(args, process.getuid?.() === 0));
    else execute(command, args);
  };
}

/** Chromium refuses to start as root with its sandbox on. */
function chromiumFlags(given: string[], isRoot: boolean): string[] {
  const kept = given.filter((flag) => !flag.startsWith('--remote-debugging-'));
  const headless = kept.some((flag) => flag.startsWith('--headless')) ? [] : ['--headless'];
  // The headless shell ends at once without a debugging port. With 0, workers do not contend for one.
  return [...CHROMIUM_FLAGS, ...headless, ...(isRoot ? ['--no-sandbox'] : []), '--remote-debugging-port=0', ...kept];
}
