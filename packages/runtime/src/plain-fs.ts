// Node's own functions, taken before anything steps in front of them, for what is no part of a test's doings.
import fs from 'node:fs';

export const { copyFileSync, lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync } = fs;
export const { renameSync, statSync, symlinkSync, unlinkSync, writeFileSync } = fs;
export const realpathSync = fs.realpathSync.native;
