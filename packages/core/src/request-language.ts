// Chooses the language of a request, and translates its messages.
import type { NextFunction, Response } from 'express';
import Negotiator from 'negotiator';
import { inLanguage, type SourceMessage, type Translator } from '../../query';
import { languageTagOf } from './language-tags';
import { settingsOf, type Settings } from './settings';
import { builtInTranslation } from './translations/catalogs';
import type { ViewRequest } from './user';

const LANGUAGE = Symbol('language');

type ResponseWithLanguage = Response & { [LANGUAGE]?: RequestLanguage };

export function hasLanguages({ languages, language, translate }: Settings): boolean {
  return (languages ?? language ?? translate) !== undefined;
}

/** Runs `serve` in the language of the request. An app that has not set up languages pays nothing for them. */
export function inRequestLanguage(
  request: ViewRequest,
  response: Response,
  next: NextFunction,
  serve: () => Promise<void>,
): void {
  const settings = settingsOf(request);
  if (!hasLanguages(settings)) {
    void serve();
    return;
  }
  const translator = new RequestLanguage(request, response, settings);
  (response as ResponseWithLanguage)[LANGUAGE] = translator;
  inLanguage(translator, serve).catch(next);
}

/** Asks the app's `language` function once more. */
export function chooseLanguageAgain(response: Response): void {
  (response as ResponseWithLanguage)[LANGUAGE]?.chooseAgain();
}

class RequestLanguage implements Translator {
  language: string;

  constructor(
    private readonly request: ViewRequest,
    private readonly response: Response,
    private readonly settings: Settings,
  ) {
    if (settings.languages && typeof settings.language !== 'string') response.vary('Accept-Language');
    this.language = this.#choose();
  }

  chooseAgain(): void {
    if (typeof this.settings.language === 'function') this.language = this.#choose();
  }

  translate(message: SourceMessage): string | undefined {
    return this.translateByApp(message) ?? builtInTranslation(message, this.language);
  }

  translateByApp(message: SourceMessage): string | undefined {
    const { language, request, settings } = this;
    const own: unknown = settings.translate?.({ ...message, language }, request);
    return typeof own === 'string' ? own : undefined;
  }

  #choose(): string {
    const { request, response } = this;
    const { language, languages } = this.settings;
    const chosen =
      languageTagOf(typeof language === 'function' ? language(request) : language) ??
      languageTagOf(languages && (new Negotiator(request).language([...languages]) ?? languages[0])) ??
      'en';
    // With `translate` alone, only the app knows which language it writes.
    if ((language ?? languages) && !response.headersSent) response.setHeader('Content-Language', chosen);
    return chosen;
  }
}
