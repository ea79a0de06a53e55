/** Blanking a value of a few letters would garble every message and protect nothing. */
const MIN_SECRET_LENGTH = 6;

/** The text with each secret blanked, also where it is spelt as in a URL or in JSON. */
export function redact(text: string, secrets: readonly string[]): string {
  return secrets
    .filter(({ length }) => length >= MIN_SECRET_LENGTH)
    .flatMap((secret) => [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)])
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, '[secret]'), text);
}
