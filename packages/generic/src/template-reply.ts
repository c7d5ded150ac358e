import type { Application, Response } from 'express';
import { Reply, type Html, type ReplyOptions } from '../../core';
import { ImproperlyConfigured, type Awaitable } from '../../query';
import { renderTemplate, type Context } from './render-template';

export type { Context };

/** Renders a page in place of a template that the app does not have. */
export type BuiltInTemplate = (context: Context) => Awaitable<Html>;

/** A page that has not been rendered yet, so `finalizeResponse` can still change its context. */
export class TemplateReply extends Reply {
  /** Used if none of the templates exists. */
  declare readonly builtInTemplate: BuiltInTemplate | undefined;

  constructor(
    /** The first that exists is used. */
    readonly templateNames: readonly string[],
    readonly context: Context,
    options?: ReplyOptions & { readonly builtInTemplate?: BuiltInTemplate | undefined },
  ) {
    super(undefined, options);
    if (options?.builtInTemplate) this.builtInTemplate = options.builtInTemplate;
  }

  override async write(response: Response): Promise<void> {
    response.send(await this.#render(response));
  }

  override async settle(response: Response): Promise<Reply> {
    return this.withBody(await this.#render(response), 'text/html', response);
  }

  async #render(response: Response): Promise<string> {
    const { builtInTemplate } = this;
    for (const name of this.templateNames) {
      try {
        return await renderTemplate(response, name, this.context);
      } catch (error) {
        if (!isMissing(error, name) && !(builtInTemplate && hasNoEngine(error))) throw explained(error);
      }
    }
    if (builtInTemplate) return String(await builtInTemplate(this.context));
    throw missingTemplate(this.templateNames, response.app);
  }
}

export function missingTemplate(names: readonly string[], app: Application): ImproperlyConfigured {
  const listed = names.map((name) => `"${name}"`).join(' or ');
  return new ImproperlyConfigured(`There is no template ${listed}.`, {
    cure: `Add it to ${String(app.get('views'))}, or set \`templateName\`.`,
  });
}

/** Whether `error` means that the template is missing. Express and Nunjucks each have their own message. */
export function isMissing(error: unknown, name: string): boolean {
  const message = messageOf(error);
  return message.startsWith(`Failed to lookup view "${name}"`) || message.startsWith(`template not found: ${name}`);
}

/**
 * Replaces Express's error for a missing view engine with one that explains the fix. Returns other errors unchanged.
 */
export function explained(error: unknown): unknown {
  if (!hasNoEngine(error)) return error;
  const cure = "Set one, as in `app.set('view engine', 'njk')`.";
  return new ImproperlyConfigured('The app has no view engine.', { cure, cause: error });
}

function hasNoEngine(error: unknown): boolean {
  return messageOf(error).startsWith('No default engine was specified');
}

function messageOf(error: unknown): string {
  return (error as Partial<Error> | undefined)?.message ?? '';
}
