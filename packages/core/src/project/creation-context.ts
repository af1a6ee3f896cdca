import type { FaultlineOptions, GetLogger } from '@faultline/api';
import type { CreationContext } from '../plugins/context.js';

/** Workers import this, so the search for sources is loaded only if a plugin asks for them. */
export function creationContext(options: FaultlineOptions, getLogger: GetLogger): CreationContext {
  return {
    options,
    getLogger,
    async listSources() {
      const { findSources } = await import('./sources/find-sources.js');
      // The run itself warns of what it cannot find.
      return (await findSources(options, { ...getLogger(), warn() {} })).sources;
    },
  };
}
