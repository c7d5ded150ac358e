import { writeFile } from 'node:fs/promises';
import { callHook, sampleView, viewRoutesIn } from '../../../introspection';
import { openapi, OpenAPIView } from '../../../openapi';
import { asJson, type Command } from '../command';
import { loadApp } from '../load-app';

export const openApiCommand: Command = {
  operands: 'MODULE',
  summary: "Prints the OpenAPI document: that of the app's OpenAPIView, if it has one.",
  flags: {
    output: { value: 'FILE', help: 'Writes it to a file instead.' },
    json: { help: 'Prints JSON, as it does anyway.' },
  },
  async run(module, { output }) {
    const app = await loadApp(module);
    const route = viewRoutesIn(app).find(({ definition }) => definition.sample instanceof OpenAPIView);
    const text = asJson(await (route ? callHook(sampleView({ ...route, app }, 'GET'), 'get') : openapi(app)));
    const file = (output as string[] | undefined)?.at(-1);
    if (file === undefined) return { text };
    await writeFile(file, `${text}\n`);
    return { text: `Wrote ${file}.` };
  },
};
