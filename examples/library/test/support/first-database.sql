-- The tables that the example had before chapters, reviews and tokens, with a book of a user.
CREATE TABLE "library_user" ("id" integer PRIMARY KEY AUTOINCREMENT NOT NULL, "username" varchar(30) NOT NULL, "passwordHash" varchar(200) NOT NULL, CONSTRAINT "UQ_fc6b909725619f64f55faa28994" UNIQUE ("username"));
CREATE TABLE "library_publisher" ("id" integer PRIMARY KEY AUTOINCREMENT NOT NULL, "name" varchar(100) NOT NULL, "slug" varchar(100) NOT NULL, CONSTRAINT "UQ_ff5ede1df55886a42a6f14d6efd" UNIQUE ("slug"));
CREATE TABLE "library_author" ("id" integer PRIMARY KEY AUTOINCREMENT NOT NULL, "name" varchar(100) NOT NULL, "slug" varchar(100) NOT NULL, "born" integer NOT NULL, "died" integer, CONSTRAINT "UQ_3083de7304a6884adb239f1fac9" UNIQUE ("slug"));
CREATE TABLE "library_book" ("id" integer PRIMARY KEY AUTOINCREMENT NOT NULL, "title" varchar(200) NOT NULL, "slug" varchar(200) NOT NULL, "genre" varchar(20) NOT NULL, "year" integer NOT NULL, "price" decimal(6,2) NOT NULL, "cover" varchar(50), "addedOn" date NOT NULL DEFAULT ('2024-01-01'), "ownerId" integer, "publisherId" integer NOT NULL, CONSTRAINT "UQ_6d1c6783237fc5912ca886cf8d8" UNIQUE ("slug"), CONSTRAINT "FK_e406c5c7b60099a67e456fb560d" FOREIGN KEY ("ownerId") REFERENCES "library_user" ("id") ON DELETE NO ACTION ON UPDATE NO ACTION, CONSTRAINT "FK_cf959b325994004db785219a305" FOREIGN KEY ("publisherId") REFERENCES "library_publisher" ("id") ON DELETE NO ACTION ON UPDATE NO ACTION);
CREATE INDEX "IDX_9db6039d478406937e1371bee3" ON "library_book" ("title");
CREATE INDEX "IDX_68604451ca945c83e800591374" ON "library_book" ("addedOn");
CREATE INDEX "IDX_e406c5c7b60099a67e456fb560" ON "library_book" ("ownerId");
CREATE INDEX "IDX_cf959b325994004db785219a30" ON "library_book" ("publisherId");
CREATE TABLE "library_book_authors_author" ("bookId" integer NOT NULL, "authorId" integer NOT NULL, CONSTRAINT "FK_595324f5a6c04b2a234da1aadfe" FOREIGN KEY ("bookId") REFERENCES "library_book" ("id") ON DELETE CASCADE ON UPDATE CASCADE, CONSTRAINT "FK_4bc4bc56fb0dbdf81c89c145450" FOREIGN KEY ("authorId") REFERENCES "library_author" ("id") ON DELETE CASCADE ON UPDATE CASCADE, PRIMARY KEY ("bookId", "authorId"));
CREATE INDEX "IDX_595324f5a6c04b2a234da1aadf" ON "library_book_authors_author" ("bookId");
CREATE INDEX "IDX_4bc4bc56fb0dbdf81c89c14545" ON "library_book_authors_author" ("authorId");

INSERT INTO library_user VALUES (1, 'demo', 'scrypt:311a938cc0e2bd1c37f4bc08a1444784:ba6912778452b2c679ec143868a1594dbb4e6e6ce318d904d9e5ed84efc73963');
INSERT INTO library_publisher VALUES (1, 'Acorn Shelf', 'acorn-shelf');
INSERT INTO library_author VALUES (1, 'Jane Austen', 'jane-austen', 1775, 1817);
INSERT INTO library_book VALUES (7, 'Sanditon', 'sanditon-0a1b2c', 'children', 1817, 5.5, 'old.png', '2025-02-03', 1, 1);
INSERT INTO library_book_authors_author VALUES (7, 1);
