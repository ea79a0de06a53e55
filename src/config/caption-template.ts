import * as v from 'valibot';
import type { Description } from '../recipe.js';
import type { Field } from './fields.js';

const PLACEHOLDERS = ['{caption}', '{module}', '{package}', '{author}', '{settings}'];
const PLACEHOLDER = /\{(\w*)\}/g;
/** Adjacent placeholders are escaped together, so that two halves of a link cannot form one. */
const ADJACENT = /(?:\{\w*\})+/g;

/** An owner's text, which may have placeholders, and `\n` for a new line. */
export const textWithPlaceholders: Field<string> = v.pipe(
  v.string(),
  v.check(
    (text) => (text.match(PLACEHOLDER) ?? []).every((found) => PLACEHOLDERS.includes(found)),
    `only ${PLACEHOLDERS.join(', ')} in braces`,
  ),
  v.transform((text) => text.replaceAll('\\n', '\n')),
);

/** Matches a template that shows the module's name. A demo clip's name is where it says that it is a re-creation. */
export const NAMES_MODULE = /\{(caption|module)\}/;

/** `[post] caption`: the template for every caption. */
export const captionTemplate: Field<string> = v.pipe(
  textWithPlaceholders,
  v.regex(NAMES_MODULE, 'a template with {caption} or {module} in it'),
);

/**
 * Fills in a template. The values go through `escape`, and the owner's own words do not. A line whose placeholders
 * are all empty is dropped, unless it has a hashtag. A description with no fields gives its caption, whatever the
 * template.
 */
export function fillTemplate(
  template: string,
  { caption, fields }: Pick<Description, 'caption' | 'fields'>,
  escape: (text: string) => string = String,
): string {
  if (!fields) return escape(caption);
  const values: Record<string, string> = { caption, ...fields };
  const valueOf = (found: string): string => found.replace(PLACEHOLDER, (_, name) => values[name] ?? '');
  const isEmpty = (line: string): boolean =>
    !line.includes('#') && line.match(ADJACENT)?.map(valueOf).join('') === '';
  return template
    .split('\n')
    .filter((line) => !isEmpty(line))
    .map((line) => line.replace(ADJACENT, (found) => escape(valueOf(found))).trim())
    .join('\n')
    .trim();
}
