/** The forms of a message that depends on `count`, by the categories of `Intl.PluralRules`. */
type PluralForms = Readonly<Partial<Record<Intl.LDMLPluralRule, string>> & { other: string }>;

/** The translations of one language, by their English text. For `ngettext`, that is the singular. */
export type Catalog = Readonly<Record<string, string | PluralForms>>;
