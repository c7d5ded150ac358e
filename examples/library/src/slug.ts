import { randomBytes } from 'node:crypto';

/** `Les Misérables` is `les-miserables`. */
export function slugOf(name: string): string {
  const plain = name.normalize('NFD').replace(/[\p{Mark}']/gu, '');
  return (
    plain
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join('-') ?? 'book'
  );
}

/** A slug that no other book has, though it may have the same title. */
export function newSlug(title: string): string {
  return `${slugOf(title).slice(0, 100)}-${randomBytes(3).toString('hex')}`;
}
