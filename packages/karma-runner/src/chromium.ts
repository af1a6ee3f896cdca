// How a browser of the Chromium family is started for trials. Others start just as the project has them.
import fs from 'node:fs';
import path from 'node:path';
import type { BrowserLauncher } from './karma-types.js';

const PROGRAMS = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser'];
/** Trials need no window, and the browser has no business of its own on the network. */
const FLAGS = [
  '--disable-background-networking',
  '--disable-breakpad',
  '--disable-component-update',
  '--disable-dev-shm-usage',
  '--disable-gpu',
  '--disable-quic',
  '--disable-sync',
  // Chromium slows down a page that navigates its frames as often as trials do.
  '--disable-ipc-flooding-protection',
];

export function adaptChromium(launcher: BrowserLauncher): void {
  const execute = launcher._execCommand?.bind(launcher);
  if (!execute) return;
  launcher._execCommand = (command, args) => {
    const isChromium = args.some((arg) => arg.startsWith('--user-data-dir='));
    if (isChromium) execute(command ?? findProgram(), chromiumFlags(args, process.getuid?.() === 0));
    else execute(command, args);
  };
}

/** Chromium refuses to start as root with its sandbox on. */
function chromiumFlags(given: string[], isRoot: boolean): string[] {
  const kept = given.filter((flag) => !flag.startsWith('--remote-debugging-'));
  const headless = kept.some((flag) => flag.startsWith('--headless')) ? [] : ['--headless'];
  // The headless shell ends at once without a debugging port. With 0, workers do not contend for one.
  return [...FLAGS, ...headless, ...(isRoot ? ['--no-sandbox'] : []), '--remote-debugging-port=0', ...kept];
}

/** Karma's launcher for Chrome does not look for Chromium, nor the other way round. */
function findProgram(): string | undefined {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return PROGRAMS.flatMap((name) => folders.map((folder) => path.join(folder, name))).find((file) =>
    fs.existsSync(file),
  );
}
