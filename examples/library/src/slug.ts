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
