// The words for totals, in the ten languages whose dates and booleans are read.
import type { RowShape } from './row-shape';

/** Each of these could also be a name. */
const PLAIN = 'total(?:s|e|i|t|es)?|totaa?l|totaux|totais|sum(?:me|ma|a)?|som(?:me|ma|a)?|gesamt|ergebnis';

/** These name nothing but a total. */
const SURE = [
  '(?:sub|sous|grand?|eind|hoved)[ -]?tota(?:a?l|ls|le)|total(?:e)? (?:g[eé]n[eé]rale?|geral|complessivo)',
  '(?:zwischen|gesamt|end|teil)(?:summe|ergebnis|betrag)|(?:del|total|slut|mellem)sum(?:ma)?|insgesamt|i alt',
].join('|');

const LABEL = new RegExp(`^(?:(${SURE})|${PLAIN})(?![\\p{L}\\d])|[ :–-](?:(${SURE})|${PLAIN}):?$`, 'iu');

/** What invoices and reports have beside their totals. Without a total nearby, each is as likely a row of data. */
const INVOICE_LINE = new RegExp(
  `^(?:${[
    'vat|(?:sales )?tax|mwst|ust|tva|iva|btw|moms|mva|shipping|versand|discount|rabatt|remise|descuento',
    '(?:amount|balance) due|(?:net )?à payer|base imponible|übertrag|\\p{L}{3,20}(?:summe|betrag)',
    'average|mittelwert|durchschnitt|moyenne|promedio',
  ].join('|')})(?!\\p{L})`,
  'iu',
);

const MAX_LABEL_LENGTH = 80;

export interface TotalLabel {
  /** Its place in the row. */
  readonly index: number;
  /** Its other words, in lower case: `hardware` for "Total for hardware". */
  readonly name: string;
  /** Whether it could be the name of something, as "Total" is of a company. */
  readonly isName: boolean;
}

export function totalLabelOf({ texts }: RowShape): TotalLabel | undefined {
  for (const [index, text] of texts) {
    const match = text.length <= MAX_LABEL_LENGTH ? LABEL.exec(text) : null;
    if (!match) continue;
    const rest = text.replace(LABEL, '').replace(/^ ?\([^()]*\):?$/, '');
    const name = rest.replace(/^[ :–-]+(?:(?:for|of|für|de) )?|[ :–-]+$/gi, '').toLowerCase();
    return { index, name, isName: (match[1] ?? match[2]) === undefined && !text.endsWith(':') };
  }
  return undefined;
}

export function isInvoiceLine(text: string): boolean {
  return INVOICE_LINE.test(text);
}
