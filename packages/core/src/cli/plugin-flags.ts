// Finds the schemas behind flags that are not core's.
import { optionsError } from '@faultline/plugin-kit';
import { allSchemas } from '../options/all-schemas.js';
import { gather } from '../options/gather.js';
import type { Schema } from '../support/json-schema.js';
import { installCommand } from '../support/manifest.js';
import { spellingKey } from '../support/suggest.js';
import { catalogue } from '../plugins/catalogue.js';
import { Registry } from '../plugins/registry.js';
import type { Parsed } from './flags.js';

export async function schemasForFlags({ values, operands, unknown }: Parsed): Promise<Schema[]> {
  const owners = unknown.map((flag) => {
    const section = spellingKey(flag.replace(/^no-/, '').split('.')[0]!);
    return catalogue.find((entry) => entry.options.some((option) => spellingKey(option) === section));
  });
  if (owners.every((owner) => owner !== undefined)) {
    const registry = await Registry.open(
      (await gather({ root: values.root as string }).catch(() => undefined))?.root ?? process.cwd(),
      [],
    );
    return Promise.all(
      owners.map(async (owner, index) => {
        const module = await registry.own(owner.package);
        if (module) return module.schema ?? {};
        const command = (await installCommand(registry.root, [owner.package])).join(' ');
        throw optionsError(
          `--${unknown[index]} belongs to a plugin that is not installed. Install it with: ${command}`,
        );
      }),
    );
  }
  // Until the flags are known, their values cannot be told from operands.
  const candidates = [values.configFile, values.config, ...operands.filter((word) => /\.[cm]?[jt]s(on)?$/.test(word))];
  for (const configFile of candidates.filter(Boolean)) {
    const schemas = await allSchemas({ ...values, configFile: String(configFile) }).catch(() => undefined);
    if (schemas) return schemas;
  }
  return allSchemas(values);
}
