/** Markup that is safe to put in a page. Only `html` makes it. */
class Html {
  constructor(readonly text: string) {}
}
export type { Html };

export type Fragment = Html | string | number | false | null | undefined | Fragment[];

const squeezed = new WeakMap<TemplateStringsArray, string[]>();

/** A template in which every value is text, unless it came from another such template. */
export function html(template: TemplateStringsArray, ...values: Fragment[]): Html {
  // The source's indentation would be a third of each page.
  const parts = squeezed.get(template) ?? template.map((part) => part.replace(/\n\s+/g, '\n'));
  squeezed.set(template, parts);
  return new Html(parts.reduce((text, part, index) => text + render(values[index - 1]) + part));
}

function render(value: Fragment): string {
  if (value instanceof Html) return value.text;
  if (Array.isArray(value)) return value.map(render).join('');
  if (value === false || value === null || value === undefined) return '';
  return escapeHtml(String(value));
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
