/** Markup that is safe to put in a page. Only `html` makes it. */
class Html {
  constructor(readonly text: string) {}
}
export type { Html };

export type Fragment = Html | string | number | false | null | undefined | Fragment[];

const unindented = new WeakMap<TemplateStringsArray, string[]>();

/** A template tag that escapes every value, except the results of other `html` templates. */
export function html(template: TemplateStringsArray, ...values: Fragment[]): Html {
  // The templates' indentation is removed, because it would make up a third of each page.
  const parts = unindented.get(template) ?? template.map((part) => part.replace(/\n\s+/g, '\n'));
  unindented.set(template, parts);
  return new Html(parts.reduce((text, part, index) => text + render(values[index - 1]) + part));
}

function render(value: Fragment): string {
  if (value instanceof Html) return value.text;
  if (Array.isArray(value)) return value.map(render).join('');
  if (value === false || value === null || value === undefined) return '';
  return String(value).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
