// What the tables cannot say. TypeORM's entities extend these classes, and Drizzle and Prisma are given them.
import { IsEmail, IsIn, Length, Matches, Max, Min } from 'class-validator';

const IsSlug = Matches(/^[\w-]+$/);

export class PublisherRules {
  @IsSlug slug!: string;
  @Length(2) country!: string;
  @IsEmail() email!: string | null;
}

export class BookRules {
  id!: number;
  @IsSlug slug!: string;
  @IsIn(['fiction', 'history', 'poetry', 'science']) genre!: string;
  @Min(1) @Max(5000) pages!: number | null;

  getAbsoluteUrl(): string {
    return `/books/${String(this.id)}`;
  }
}
