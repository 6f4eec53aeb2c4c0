import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import Ajv from "ajv/dist/2020.js";
import { parseGraph } from "./link.mjs";
import { author, describe } from "./titles.mjs";

const text = readFileSync("books.json", "utf8");
const books = parseGraph(text);
assert.equal(describe(books[2]), "An Inland Voyage (Picardy)");
assert.equal(author(books[0]), author(books[2]));
assert.notEqual(author(books[0]), author(books[1]));

const validate = new Ajv({ strictTuples: false }).compile(JSON.parse(readFileSync("books.schema.json", "utf8")));
assert.ok(validate(JSON.parse(text)));
for (const [right, wrong] of [['"loans": 0', '"loans": -1'], ["library.Novel", "library.Poem"], ['"title"', '"name"']]) {
  assert.ok(text.includes(right) && !validate(JSON.parse(text.replace(right, wrong))), wrong);
}
