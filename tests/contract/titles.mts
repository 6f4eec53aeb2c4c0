import type { Author, Book } from "./books.js";

export function describe(book: Book): string {
  return book["@type"] === "library.Travelogue" ? `${book.title} (${book.region})` : book.title;
}

export function author(book: Book): Author {
  if ("@ref" in book.author) throw new Error("the references have not been linked");
  return book.author as Author;
}

// @ts-expect-error: a novel has no region
export const region = (book: Book): string => book.region;

// @ts-expect-error: loans are counted in numbers
export const loans = (author: Author): string => author.loans;
