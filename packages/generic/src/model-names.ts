import { ImproperlyConfigured } from '../../query';

/** `BookReview` and `book_review` are `bookReview` in a context, and `URLAlias` is `urlAlias`. */
export function contextNameOf(modelName: string): string {
  return modelName
    .replace(/^\p{Lu}+(?=\p{Lu}\p{Ll})|^\p{Lu}+/u, (capitals) => capitals.toLowerCase())
    .replace(/[-_ ]+(.)/gu, (_separator, letter: string) => letter.toUpperCase());
}

/** As in Django, the templates of `BookReview` are `bookreview_list` and `bookreview_detail`. */
export function templateNameOf(viewName: string, modelName: string | undefined, suffix: string): string {
  if (modelName) return modelName.toLowerCase() + suffix;
  throw new ImproperlyConfigured(`${viewName} has no template, and no model to name one after.`, {
    cure: 'Set `templateName`.',
  });
}
