import { choicesOfSpec, type FieldSpec, type LabelledChoice } from '../../../fields';
import { translateLabel } from '../../../query';

type Value = LabelledChoice['value'];

/** Finds a choice by its value or its label, as people type them: "On hold" is `on_hold`. */
export class ChoiceFinder {
  readonly #exact = new Map<string, Value>();
  /** `undefined` marks a text that fits several choices. */
  readonly #loose: Map<string, Value | undefined>[];

  static for(spec: FieldSpec, listed: readonly LabelledChoice[] | undefined): ChoiceFinder | undefined {
    const choices = choicesOfSpec(spec);
    const labelled = [...(choices ?? []), ...(listed ?? [])];
    return choices && new ChoiceFinder(labelled);
  }

  private constructor(choices: readonly LabelledChoice[]) {
    for (const { value } of choices) this.#exact.set(String(value), value);
    this.#loose = [
      indexOf(choices, ({ value }) => [fold(String(value))]),
      indexOf(choices, ({ label }) => [label, translateLabel(label)].map(fold)),
      indexOf(choices, ({ value }) => [fold(String(value).replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' '))]),
    ];
  }

  find(text: string): Value | undefined {
    return this.#exact.get(text) ?? this.#loose.find((index) => index.has(fold(text)))?.get(fold(text));
  }
}

function indexOf(
  choices: readonly LabelledChoice[],
  textsOf: (choice: LabelledChoice) => string[],
): Map<string, Value | undefined> {
  const index = new Map<string, Value | undefined>();
  for (const choice of choices)
    for (const text of textsOf(choice))
      index.set(text, index.has(text) && index.get(text) !== choice.value ? undefined : choice.value);
  return index;
}

/** Only a separator between words is ignored, so that `A-` is not `A`. */
function fold(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=[\p{L}\d])[ _-]{1,3}(?=[\p{L}\d])/gu, ' ');
}
