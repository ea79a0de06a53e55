import { hash } from 'node:crypto';

/** A short name for some content, by which to tell later whether it has changed. */
export function stampOf(content: string | Buffer): string {
  return hash('sha256', content, 'base64url').slice(0, 12);
}
