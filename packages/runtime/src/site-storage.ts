// Runs in a browser, so it imports nothing.

interface Site {
  localStorage: { clear(): void };
  sessionStorage: { clear(): void };
  document: { cookie: string };
  indexedDB: { databases?(): Promise<unknown[]> };
  caches?: { keys(): Promise<unknown[]> };
  navigator: { serviceWorker?: { getRegistrations(): Promise<unknown[]> } };
}

/** The headers of the answer that `clearStorage` asks for. */
export const CLEARING_HEADERS = { 'Clear-Site-Data': '"cookies", "storage"' };

/** A plain run starts with a new profile. Having the browser clear the site is slow, and seldom needed. */
export async function clearStorage(url: URL): Promise<void> {
  const site = globalThis as unknown as Site;
  site.localStorage.clear();
  site.sessionStorage.clear();
  const stores = await Promise.allSettled([
    site.document.cookie,
    site.indexedDB.databases?.(),
    site.caches?.keys(),
    site.navigator.serviceWorker?.getRegistrations(),
  ]);
  if (stores.some((store) => store.status === 'fulfilled' && store.value?.length)) await fetch(url, { method: 'POST' });
}
