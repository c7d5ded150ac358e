const CONTROL = /<input([^>]*)>|<textarea([^>]*)>(.*?)<\/textarea>|<select([^>]*)>(.*?)<\/select>/gs;

/** What a browser submits for the controls in `html` if the user changes nothing, by the rules of the HTML standard. */
export function untouchedForm(html: string): [name: string, value: string][] {
  return [...html.replace(/\r\n?/g, '\n').matchAll(CONTROL)].flatMap(([, input, textarea, text, select, options]) => {
    const attributes = attributesOf(input ?? textarea ?? select!);
    const values =
      text !== undefined
        ? [unescape(text.replace(/^\n/, ''))]
        : options !== undefined
          ? selectedIn(options, 'multiple' in attributes)
          : valuesOfInput(attributes);
    return values.map((value): [string, string] => [attributes.name!, value.replace(/\r\n|\r|\n/g, '\r\n')]);
  });
}

/** The names of the required inputs and textareas that are empty. */
export function blankRequiredIn(html: string): string[] {
  const controls = [...html.matchAll(/<(?:input|textarea)([^>]*)>/g)].map(([, written]) => attributesOf(written!));
  const blank = untouchedForm(html).filter(([, value]) => value === '');
  return blank.map(([name]) => name).filter((name) => controls.some((one) => one.name === name && 'required' in one));
}

function valuesOfInput({ type, checked, value }: Record<string, string>): string[] {
  if (type === 'checkbox' || type === 'radio') return checked === undefined ? [] : [value ?? 'on'];
  return [type === 'hidden' ? (value ?? '') : (value ?? '').replace(/[\r\n]/g, '')];
}

function selectedIn(html: string, isMultiple: boolean): string[] {
  const options = [...html.matchAll(/<option([^>]*)>/g)].map(([, attributes]) => attributesOf(attributes!));
  const selected = options.filter((option) => 'selected' in option);
  return (isMultiple ? selected : [selected.at(-1) ?? options[0]!]).map(({ value }) => value!);
}

function attributesOf(html: string): Record<string, string> {
  const found = [...html.matchAll(/([\w-]+)(?:="([^"]*)")?/g)];
  return Object.fromEntries(found.map(([, name, value = '']) => [name, unescape(value)]));
}

function unescape(html: string): string {
  return html.replace(/&#(\d+);/g, (_, code: string) => String.fromCodePoint(Number(code)));
}
