// Takes a request's secrets out of what comes back, since a server may echo them.
import type { Endpoint } from './settings.js';

const PUBLIC_FIELD = /^(?:content-type|accept|user-agent|http-referer|x-title|.*version)$/i;

/** Another's words, made fit for one line of a log. */
export function quote(endpoint: Endpoint, words: unknown): string {
  return hideSecrets(endpoint, String(words), 3)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .slice(0, 300)
    .trim();
}

export function hideSecrets({ headers, url }: Endpoint, text: string, minLength: number): string {
  return [...Object.entries(headers), ...url.searchParams]
    .filter(([name]) => !PUBLIC_FIELD.test(name))
    .map(([, value]) => value.replace(/^(?:Bearer|Basic|Token) +/i, ''))
    .filter((secret) => secret.length >= minLength)
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), text);
}
