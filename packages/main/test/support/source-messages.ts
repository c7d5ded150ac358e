// Finds the messages that the catalogs must have.
import { readdirSync, readFileSync } from 'node:fs';
import { STATUS_CODES } from 'node:http';
import { join } from 'node:path';
import * as rules from 'class-validator';
import ts from 'typescript';
import { Choices } from 'express-cbv';

const PACKAGES = join(__dirname, '../../..');

/** The statuses that the library answers with, or that apps often do. Their phrases come from Node.js. */
const STATUSES = [400, 401, 403, 404, 405, 406, 409, 410, 412, 413, 415, 422, 429];

/** The rules whose default messages are translated. The messages come from class-validator. */
const RULES = [
  ...[rules.IsDefined(), rules.IsNotEmpty(), rules.Equals(1), rules.IsIn([1]), rules.IsNotIn([1]), rules.IsEnum({})],
  ...[rules.IsString(), rules.IsInt(), rules.IsNumber(), rules.IsBoolean(), rules.IsDate(), rules.IsArray()],
  ...[rules.Min(1), rules.Max(1), rules.IsPositive(), rules.IsNegative(), rules.IsDecimal(), rules.IsDateString()],
  ...[rules.MinDate(new Date()), rules.MaxDate(new Date()), rules.MinLength(1), rules.MaxLength(1), rules.Length(2, 3)],
  ...[rules.Matches(/a/), rules.IsEmail(), rules.IsUrl(), rules.IsUUID(), rules.IsPhoneNumber(), rules.IsAlpha()],
  ...[rules.IsAlphanumeric(), rules.IsStrongPassword(), rules.ArrayMinSize(1), rules.ArrayMaxSize(1)],
  ...[rules.ArrayNotEmpty(), rules.ArrayUnique(), Choices([1])],
];

/** Returns the id of each message, with its English plural if it has one. */
export function sourceMessages(): Map<string, string | undefined> {
  const plain = [...STATUSES.map((status) => STATUS_CODES[status]!), ...ruleMessages()];
  return new Map([...sourceFiles().flatMap(messagesIn), ...plain.map((id) => [id, undefined] as const)]);
}

function sourceFiles(): string[] {
  return readdirSync(PACKAGES).flatMap((name) =>
    readdirSync(join(PACKAGES, name, 'src'), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => join(PACKAGES, name, 'src', file)),
  );
}

function messagesIn(file: string): (readonly [string, string | undefined])[] {
  const text = readFileSync(file, 'utf8');
  const found: (readonly [string, string | undefined])[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isCallExpression(node) && /^n?gettext$/.test(node.expression.getText())) {
      const [id, plural] = node.arguments;
      // A variable holds a message of the app or of another library.
      if (ts.isStringLiteralLike(id))
        found.push([id.text, plural && ts.isStringLiteralLike(plural) ? plural.text : undefined]);
      else if (/['"`]/.test(id.getText())) throw new Error(`${file}: ${id.getText()} must be one string literal.`);
    }
    node.forEachChild(visit);
  };
  if (text.includes('gettext(')) visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true));
  return found;
}

function ruleMessages(): string[] {
  class Sample {
    value: unknown;
  }
  for (const rule of RULES) rule(Sample.prototype, 'value');
  const storage = rules.getMetadataStorage();
  return storage.getTargetValidationMetadatas(Sample, '', false, false).flatMap(({ constraintCls, constraints }) => {
    const [{ instance }] = storage.getTargetValidatorConstraints(constraintCls);
    // The message of @Length depends on the value.
    return ['a', 'abcd', 7].map((value) => instance.defaultMessage!({ value, constraints } as any));
  });
}
