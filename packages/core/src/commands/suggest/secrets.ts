// The environment's secrets, which a recorded call or a test's failure may hold.

const SECRET_NAME = /key|token|secret|passw|credential|auth|private|cookie|dsn|_ur[il]$/i;
const SHORTEST = 8;

export function secretsIn(text: string): string[] {
  return Object.entries(process.env).flatMap(([name, value = '']) =>
    SECRET_NAME.test(name) && value.length >= SHORTEST && text.includes(value) ? value : [],
  );
}

export function withoutSecrets(text: string): string {
  return secretsIn(text).reduce((rest, secret) => rest.replaceAll(secret, '(hidden)'), text);
}
