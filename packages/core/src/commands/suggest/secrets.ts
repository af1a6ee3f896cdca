// The environment's secrets, which a recorded call or a test's failure may hold.
import { isSecretName } from '@faultline/runtime/guard';

const SHORTEST = 8;

export function secretsIn(text: string): string[] {
  return Object.entries(process.env).flatMap(([name, value = '']) =>
    isSecretName(name) && value.length >= SHORTEST && text.includes(value) ? value : [],
  );
}

export function withoutSecrets(text: string): string {
  return secretsIn(text).reduce((rest, secret) => rest.replaceAll(secret, '(hidden)'), text);
}
