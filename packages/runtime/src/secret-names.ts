const SECRET_NAME =
  /secret|token|key|pass|auth|credential|private|cookie|session|salt|dsn|ur[il]|(^|_)(pin|pat|pw)($|_)/i;

/** Whether an environment variable of this name may hold a secret. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}
