// Reads a World from standard input with the named library, checks it, renames the first book's
// author, and writes it back.
const assert = require("node:assert/strict");
const input = require("node:fs").readFileSync(0, "utf8");

const BYTES = [0, 1, 127, 128, 255];
const MILLISECONDS = 1459600496789;

function checkValues(values) {
  assert.equal(values.whole, Number.MAX_SAFE_INTEGER);
  assert.deepEqual([...values.bytes], BYTES);
  assert.equal(new Date(values.date).getTime(), MILLISECONDS);
}

const libraries = {
  jsog() {
    const JSOG = require("jsog");
    const world = JSOG.parse(input);
    assert.equal(world.books[0].author, world.books[2].author);
    assert.equal(world.index.byName.vance, world.books[0].author);
    assert.equal(world.index.byNumber[9], world.index.byNumber[-1]);
    assert.equal(world.index.byNumber[9].lastName, "Comer");
    assert.equal(world.ann.spouse.spouse, world.ann);
    assert.equal(world.tree.children[0].children[0].parent.parent, world.tree);
    checkValues(world.values);
    world.books[0].author.firstName = "John";
    return JSOG.stringify(world);
  },

  ejson() {
    const EJSON = require("ejson");
    for (const kind of ["Travelogue", "Comedy", "Philosophy"]) {
      const name = `Library.Book.${kind}`;
      class Book {
        constructor(fields) { this.fields = fields; }
        typeName() { return name; }
        toJSONValue() { return this.fields; }
      }
      EJSON.addType(name, (fields) => new Book(fields));
    }
    const world = EJSON.parse(input);
    assert.equal(world.books[1].typeName(), "Library.Book.Comedy");
    assert.notEqual(world.books[0].fields.author, world.books[2].fields.author);
    assert.ok(world.values.date instanceof Date && world.values.bytes instanceof Uint8Array);
    checkValues(world.values);
    world.books[0].fields.author.firstName = "John";
    return EJSON.stringify(world);
  },

  "ejson-canonical"() {
    const EJSON = require("ejson");
    const value = EJSON.parse(input);
    assert.deepEqual(value[10], { $date: 5 });
    return EJSON.stringify(value, { canonical: true });
  },

  async falcor() {
    const { Model } = require("falcor");
    const graph = JSON.parse(input);
    const model = new Model(graph.jsonGraph ? {} : { cache: graph });
    if (graph.jsonGraph) await model.set(graph);
    const get = (path) => model.getValue(`root.${path}`);
    assert.equal(await get("books.length"), 3);
    assert.equal(await get("ann.spouse.spouse.spouse.name"), "Bob");
    assert.equal(await get("tree.children[0].children[0].parent.parent.name"), "root");
    checkValues({ whole: await get("values.whole"), bytes: await get("values.bytes"), date: await get("values.date") });
    // Identity is a place, so a change through one path has to show through the others.
    await model.setValue("root.books[0].author.firstName", "John");
    assert.equal(await get("books[2].author.firstName"), "John");
    await model.setValue("root.shelf.front[0]", "changed");
    assert.equal(await get("shelf.back[0]"), "changed");
    await model.setValue("root.shelf.front[0]", "x");
    return JSON.stringify(model.getCache());
  },
};

Promise.resolve(libraries[process.argv[2]]()).then((output) => process.stdout.write(output));
