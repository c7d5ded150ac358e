import type { Application } from 'express';
import { RoutePath } from '../../core';
import { mainMethods, viewRoutesIn, type ViewRoute } from '../../introspection';
import { loadModelsOf } from '../../query';
import { APIView } from '../../rest';
import { Components } from './components';
import { Endpoint } from './endpoint';
import type { Schema } from './json-schema';
import { operationOf } from './operation';

/** An OpenAPI 3.1 document, as plain data. */
export interface OpenAPIDocument {
  openapi: string;
  info: { title: string; version: string; description?: string };
  servers: { url: string; description?: string }[];
  /** The operations, by path and by method. */
  paths: Record<string, Record<string, Schema>>;
  components: { schemas: Record<string, Schema>; securitySchemes: Record<string, Schema> };
  [name: string]: unknown;
}

/** Builds the OpenAPI document for the API views of `app`. It needs no database connection. */
export async function openapi(app: Application, info: Partial<OpenAPIDocument['info']> = {}): Promise<OpenAPIDocument> {
  const components = new Components();
  const paths: OpenAPIDocument['paths'] = {};
  for (const route of viewRoutesIn(app).filter(({ definition }) => definition.sample instanceof APIView)) {
    await loadModelsOf(route.settings.database);
    await describe(route, paths, components);
  }
  numberRepeatedIds(Object.values(paths).flatMap((operations) => Object.values(operations)));
  const { schemas, securitySchemes } = components;
  const { title = 'API', version = '1', description } = info;
  // The copy shares nothing with the views, or within itself, so that an app may change any part.
  return JSON.parse(
    JSON.stringify({
      openapi: '3.1.0',
      info: { title, version, description },
      servers: [{ url: '/' }],
      paths,
      components: { schemas, securitySchemes },
    }),
  ) as OpenAPIDocument;
}

/** If two routes have the same path and method, the first one wins. */
async function describe(route: ViewRoute, paths: OpenAPIDocument['paths'], components: Components): Promise<void> {
  const templates = route.params ? (RoutePath.from(route.path)?.templates() ?? []) : [];
  for (const method of mainMethods(route).filter((name) => !/^(HEAD|OPTIONS)$/.test(name))) {
    const endpoint = await Endpoint.of(route, method);
    if (endpoint.view.openapi === null) continue;
    for (const template of templates)
      (paths[template] ??= {})[method.toLowerCase()] ??= await operationOf(endpoint, template, components);
  }
}

function numberRepeatedIds(operations: readonly Schema[]): void {
  const uses = new Map<unknown, number>();
  for (const operation of operations) {
    const { operationId } = operation;
    const number = (uses.get(operationId) ?? 0) + 1;
    uses.set(operationId, number);
    if (number > 1) operation.operationId = String(operationId) + String(number);
  }
}
