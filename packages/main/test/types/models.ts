export class Publisher {
  id!: number;
  slug!: string;
  address!: { city: string };
  books!: Book[];
}

export class Author {
  id!: number;
  name!: string;
  books!: Promise<Book[]>;
}

export class Book {
  id!: number;
  title!: string;
  genre!: 'fiction' | 'poetry';
  pages!: number | null;
  inPrint!: boolean;
  publishedOn!: string;
  reviewedAt!: Date | null;
  publisher!: Publisher | null;
  authors!: Author[];
}
