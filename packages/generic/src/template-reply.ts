import type { Application, Response } from 'express';
import { Reply, type ReplyOptions } from '../../core';
import { ImproperlyConfigured } from '../../query';

export const NO_ENGINE = "The app has no view engine. Set one, as in `app.set('view engine', 'njk')`.";

/** What a template is given. */
export type Context = Record<string, unknown>;

/** A page that has not been rendered yet, so `finalizeResponse` can still change its context. */
export class TemplateReply extends Reply {
  constructor(
    /** The first that exists is used. */
    readonly templateNames: readonly string[],
    readonly context: Context,
    options?: ReplyOptions,
  ) {
    super(undefined, options);
  }

  override async write(response: Response): Promise<void> {
    response.send(await this.#render(response));
  }

  override async settle(response: Response): Promise<Reply> {
    return this.withBody(await this.#render(response), 'text/html', response);
  }

  async #render(response: Response): Promise<string> {
    for (const name of this.templateNames) {
      try {
        return await renderTemplate(response, name, this.context);
      } catch (error) {
        if (!isMissing(error, name)) throw explained(error);
      }
    }
    throw new ImproperlyConfigured(missingTemplate(this.templateNames, response.app));
  }
}

export function missingTemplate(names: readonly string[], app: Application): string {
  const listed = names.map((name) => `"${name}"`).join(' or ');
  return `There is no template ${listed}. Add it to ${String(app.get('views'))}, or set \`templateName\`.`;
}

function renderTemplate(response: Response, name: string, context: Context): Promise<string> {
  return new Promise((resolve, reject) => {
    response.render(name, { ...context }, (error: Error | null, html) => {
      if (error) reject(error);
      else resolve(html);
    });
  });
}

/** Express looks for the file itself, except when Nunjucks has taken that over. */
export function isMissing(error: unknown, name: string): boolean {
  const message = messageOf(error);
  return message.startsWith(`Failed to lookup view "${name}"`) || message.startsWith(`template not found: ${name}`);
}

function explained(error: unknown): unknown {
  if (!messageOf(error).startsWith('No default engine was specified')) return error;
  return new ImproperlyConfigured(NO_ENGINE, {
    cause: error,
  });
}

function messageOf(error: unknown): string {
  return (error as Partial<Error> | undefined)?.message ?? '';
}
