import { check, type Mistake } from '../../../devtools';
import { asJson, JSON_FLAG, type Command } from '../command';
import { loadApp } from '../load-app';

export const checkCommand: Command = {
  operands: 'MODULE',
  summary: 'Lists the mistakes in the views, each with its cure. It exits with 1 when one is an error.',
  flags: { ...JSON_FLAG, ignore: { value: 'CODE', help: 'Leaves out a kind of mistake. It may be repeated.' } },
  async run(module, { json, ignore }) {
    const mistakes = await check(() => loadApp(module), { ignore: ignore as string[] | undefined });
    const errors = mistakes.filter(({ level }) => level === 'error').length;
    const total = `Errors: ${String(errors)}. Warnings: ${String(mistakes.length - errors)}.`;
    const text = mistakes.length === 0 ? 'No mistakes were found.' : [...mistakes.map(textOf), total].join('\n\n');
    return { text: json ? asJson(mistakes) : text, status: errors > 0 ? 1 : 0 };
  },
};

function textOf({ level, code, view, route, message, cure }: Mistake): string {
  const place = [view && `in ${view}`, route && `at ${route}`].filter(Boolean);
  return [[level, code, ...place].join(' '), `  ${message}`, `  ${cure}`].join('\n');
}
