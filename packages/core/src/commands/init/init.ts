// `faultline init`: writes a config for the project, and installs what that needs.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineConfig } from '@faultline/api';
import { optionsError, writeFileAtomic } from '@faultline/plugin-kit';
import { convertStrykerConfig, detectedConfig, schemaReference, type Draft } from './draft.js';
import { addPackages, missingPackages } from './install.js';
import { dialogue, type Dialogue } from './dialogue.js';
import { findOwnConfig, findStrykerConfig } from '../../options/config-file.js';
import { realFolder } from '../../options/gather.js';
import { override } from '../../support/json-schema.js';
import { checkCoreOptions } from '../../options/resolve.js';

interface InitOptions {
  yes?: boolean;
  install?: boolean;
  signal: AbortSignal;
}

const NAME = 'faultline.config.json';

/** Options in `config` go into the file, but for `force`, which allows replacing one. */
export async function init(config: FaultlineConfig, { yes, install = true, signal }: InitOptions): Promise<void> {
  const { root: folder, configFile, force, ...given } = config;
  const root = realFolder(process.cwd(), folder);
  if (!fs.existsSync(path.join(root, 'package.json'))) {
    throw optionsError(`There is no package.json in ${root}. Run "faultline init" in the project's folder.`);
  }
  checkCoreOptions(given);
  const user = dialogue(!yes && process.stdin.isTTY ? process.stdin : undefined, signal);

  const existing = findOwnConfig(root);
  if (existing && !force && !(await user.confirm(`Replace ${path.basename(existing)}?`, false))) {
    throw optionsError(
      `${path.basename(existing)} is already there, and was left as it is. Use --force to replace it.`,
    );
  }
  const draft = await draftConfig(
    root,
    configFile ? path.resolve(root, configFile) : findStrykerConfig(root),
    given,
    user,
  );
  const values = override(draft.values, given);
  const runners = [values.testRunner ?? draft.runners ?? []].flat();
  for (const note of draft.notes) user.say(note);
  if (existing && (draft.isComputed || path.basename(existing) !== NAME)) fs.renameSync(existing, `${existing}.bak`);
  if (!draft.isComputed) {
    const text = JSON.stringify({ $schema: schemaReference(root), ...values }, undefined, 2);
    writeFileAtomic(path.join(root, NAME), `${text}\n`);
    user.say(`Wrote ${NAME} for the ${runners.join(' and ')} runner${runners.length > 1 ? 's' : ''}.`);
  }

  const packages = await missingPackages(root, { ...values, testRunner: runners });
  if (packages.length) await addPackages(root, packages, { install, user, signal });
  user.say('Start a run with: npx faultline run');
}

async function draftConfig(
  root: string,
  strykerFile: string | undefined,
  given: FaultlineConfig,
  user: Dialogue,
): Promise<Draft> {
  if (strykerFile && (await user.confirm(`Convert ${path.relative(root, strykerFile)}?`, true)))
    return convertStrykerConfig(root, strykerFile);
  return detectedConfig(root, given, user);
}
