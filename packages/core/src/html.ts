export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => `&#${String(mark.charCodeAt(0))};`);
}

/** Renders an element. `content` is HTML. Without it, there is no end tag. */
export function tag(name: string, attrs: Attributes, content?: string): string {
  const written = Object.entries(attrs).map(([attr, value]) => {
    if (value === undefined || value === false) return '';
    return value === true ? ` ${attr}` : ` ${attr}="${escapeHtml(String(value))}"`;
  });
  return `<${name}${written.join('')}>${content === undefined ? '' : `${content}</${name}>`}`;
}
