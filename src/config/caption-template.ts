import * as v from 'valibot';
import type { Description } from '../recipe.js';
import type { Field } from './fields.js';

const PLACEHOLDERS = ['{caption}', '{module}', '{package}', '{author}', '{settings}'];
const PLACEHOLDER = /\{(\w*)\}/g;
/** Placeholders that touch are one text, so that two halves of a link cannot meet. */
const TOUCHING = /(?:\{\w*\})+/g;

/** An owner's wording of the caption. It must name the module, since that is where a demo clip owns up. */
export const captionTemplate: Field<string> = v.pipe(
  v.string(),
  v.check(
    (template) => (template.match(PLACEHOLDER) ?? []).every((found) => PLACEHOLDERS.includes(found)),
    `only ${PLACEHOLDERS.join(', ')} in braces`,
  ),
  v.regex(/\{(caption|module)\}/, 'a template with {caption} or {module} in it'),
  v.transform((template) => template.replaceAll('\\n', '\n')),
);

/**
 * Fills in a template. Each value goes through `plain`, and the owner's own words do not. A line whose
 * placeholders are all empty goes, unless it has a tag. A description with no fields keeps its caption.
 */
export function fillTemplate(
  template: string,
  { caption, fields }: Pick<Description, 'caption' | 'fields'>,
  plain: (text: string) => string = String,
): string {
  if (!fields) return plain(caption);
  const values: Record<string, string> = { caption, ...fields };
  const valueOf = (found: string): string => found.replace(PLACEHOLDER, (_, name) => values[name] ?? '');
  const idle = (line: string): boolean =>
    !line.includes('#') && line.match(TOUCHING)?.map(valueOf).join('') === '';
  return template
    .split('\n')
    .filter((line) => !idle(line))
    .map((line) => line.replace(TOUCHING, (found) => plain(valueOf(found))).trim())
    .join('\n')
    .trim();
}
