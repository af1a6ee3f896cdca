// Each trial's frame loads Vitest, the project and its dependencies again. This makes that cheaper.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { TestProject, Vitest } from 'vitest/node';

type Server = Vitest['vite'];

/** Inlined, they are most of what is sent. Vitest maps stacks and lines by those that stay in the server. */
export function leaveOutSourceMaps({ environments: { client } }: Server): void {
  const transform = client.transformRequest.bind(client);
  client.transformRequest = async (...args): ReturnType<typeof transform> => {
    const result = await transform(...args);
    return result && { ...result, map: { mappings: '' } };
  };
}

/**
 * Spares the browser a request for each module. Call the result as a frame starts: it empties the cache if Vite has
 * dropped a module since. That takes Chromium, and mocks need Playwright, which turns the cache off while it serves one.
 */
export function letModulesBeCached(vite: Server, projects: TestProject[]): () => Promise<void> {
  if (
    !projects.every(({ config: { browser } }) => browser.name === 'chromium' && browser.provider?.name === 'playwright')
  )
    return async () => undefined;
  const { moduleGraph } = vite.environments.client;
  const invalidate = moduleGraph.invalidateModule.bind(moduleGraph);
  let isOutdated = false;
  moduleGraph.invalidateModule = (...args): void => {
    isOutdated = true;
    invalidate(...args);
  };
  const handle = (_request: IncomingMessage, response: ServerResponse, next: () => void): void => {
    const { writeHead } = response;
    // Vitest disables `setHeader` for this header further down.
    const setHeader = response.setHeader.bind(response);
    response.writeHead = (...args: unknown[]): ServerResponse => {
      if (moduleGraph.getModuleByEtag(String(response.getHeader('etag')))) setHeader('Cache-Control', 'max-age=86400');
      return Reflect.apply(writeHead, response, args);
    };
    next();
  };
  vite.middlewares.stack.unshift({ route: '', handle });
  return async () => {
    if (!isOutdated) return;
    isOutdated = false;
    await Promise.all(projects.map(emptyCache));
  };
}

async function emptyCache({ browser }: TestProject): Promise<void> {
  for (const id of browser?.state.orchestrators.keys() ?? []) {
    const session = (await browser!.provider.getCDPSession!(id)) as unknown as { send(method: string): Promise<void> };
    await session.send('Network.clearBrowserCache');
  }
}
