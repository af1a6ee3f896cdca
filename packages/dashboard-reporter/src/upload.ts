// The dashboard's upload API. Nothing that this returns or throws holds the key.
import { send, whyNoResponse } from '@faultline/plugin-kit/http';
import { plainLine, urlPath } from '@faultline/plugin-kit/report';

export interface Destination {
  baseUrl: string;
  project: string;
  version: string;
  module?: string;
  key: string;
}

const TIME_LIMIT_MS = 120_000;

/** Returns the address of the report's page, if the dashboard tells it. */
export async function upload(destination: Destination, body: object): Promise<string | undefined> {
  const { baseUrl, project, version, module, key } = destination;
  if (/[^ -~]/.test(key)) throw new Error('STRYKER_DASHBOARD_API_KEY holds characters that no key has. Set it again.');
  const shown = (text: string): string => plainLine(text.replaceAll(key, '***').trim(), 300);
  const url = new URL(baseUrl);
  url.pathname = `${url.pathname.replace(/\/$/, '')}/${urlPath(project)}/${encodeURIComponent(version)}`;
  if (module) url.searchParams.set('module', module);

  let status: number, answer: string;
  try {
    const response = await send(url, {
      method: 'PUT',
      headers: { 'Content-Type': 'application/json', 'X-Api-Key': key },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(TIME_LIMIT_MS),
    });
    [status, answer] = [response.status, await response.text()];
  } catch (error) {
    const reason = whyNoResponse(url, error).message;
    // eslint-disable-next-line preserve-caught-error -- The cause may hold the key.
    throw new Error(`${shown(reason)}. Check "dashboard.baseUrl" and the network.`);
  }
  if (status === 401 || status === 403) {
    throw new Error(`it refused the key (${status}). Check STRYKER_DASHBOARD_API_KEY and "dashboard.project".`);
  }
  if (status >= 400) throw new Error(`it answered ${status}. ${shown(answer)}`);
  if (status >= 300) throw new Error(`it redirects (${status}). Set "dashboard.baseUrl" to the final address.`);
  const page = pageIn(answer);
  return page && shown(page);
}

function pageIn(answer: string): string | undefined {
  try {
    const { href } = JSON.parse(answer) as { href?: unknown };
    return typeof href === 'string' ? href : undefined;
  } catch {
    return undefined;
  }
}
