// Finds the programs that some test suites need and npm cannot supply.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** Returns the path of Chromium or Chrome, or undefined where the suites that need it are to be skipped. */
export function findChromium() {
  return findTool({
    title: 'Chromium',
    setting: 'CHROME_BIN',
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'],
    places: [
      '/Applications/Chromium.app/Contents/MacOS/Chromium',
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      path.join(process.env.PROGRAMFILES ?? '', 'Google', 'Chrome', 'Application', 'chrome.exe'),
    ],
    debianPackage: 'chromium',
    suites: 'the tests of report pages and of runners that use a browser',
  });
}

/** Returns the path of `redis-server`, or undefined where the suites that need it are to be skipped. */
export function findRedis() {
  return findTool({
    title: 'Redis',
    setting: 'REDIS_SERVER_BIN',
    commands: ['redis-server'],
    places: [],
    debianPackage: 'redis-server',
    suites: 'the tests of the BullMQ executor',
  });
}

function findTool({ title, setting, commands, places, debianPackage, suites }) {
  const chosen = process.env[setting];
  if (chosen) {
    const program = [path.resolve(chosen), ...onPath(chosen)].find(isProgram);
    if (!program) throw new Error(`${setting} is "${chosen}", which is not a program. Correct or unset it.`);
    return program;
  }
  const look = () => [...commands.flatMap(onPath), ...places].find(isProgram);
  const found = look() ?? (installWithApt(debianPackage) ? look() : undefined);
  if (found) return found;

  const cure = `Install it (on Debian: apt-get install ${debianPackage}), or set ${setting} to its path.`;
  if (process.env.CI) throw new Error(`${title} was not found, and CI must not skip ${suites}. ${cure}`);
  console.warn(`${title} was not found, so ${suites} are skipped. ${cure}`);
  return undefined;
}

function onPath(command) {
  const name = process.platform === 'win32' && !path.extname(command) ? `${command}.exe` : command;
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter(Boolean);
  return folders.map((folder) => path.resolve(folder, name));
}

function isProgram(file) {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

function installWithApt(name) {
  if (process.getuid?.() !== 0 || !fs.existsSync('/etc/debian_version') || !onPath('apt-get').some(isProgram)) {
    return false;
  }
  console.warn(`Installing ${name} with apt-get.`);
  // Test files run side by side, so another may hold apt's lock.
  const apt = (...words) =>
    spawnSync('apt-get', ['-o', 'DPkg::Lock::Timeout=600', '-qq', ...words], {
      env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
      stdio: ['ignore', 'ignore', 'inherit'],
    }).status === 0;
  apt('update');
  return apt('install', '--yes', '--no-install-recommends', name);
}
