// Prints jsog's best seconds to write and to read the tree. Arguments: nodes, rounds.
const assert = require("node:assert");
const JSOG = require("jsog");

const WARM_UP = 3;
const [count, rounds] = process.argv.slice(2).map(Number);

function build(number, parent) {
  const node = { name: `node ${number}`, parent, children: [] };
  for (let child = 4 * number + 1; child < Math.min(count, 4 * number + 5); child++) node.children.push(build(child, node));
  return node;
}

const root = build(0, null);
let [write, read] = [Infinity, Infinity];
for (let round = 0; round < WARM_UP + rounds; round++) {
  const start = performance.now();
  const text = JSOG.stringify(root);
  const middle = performance.now();
  const copy = JSOG.parse(text);
  read = Math.min(read, performance.now() - middle);
  write = Math.min(write, middle - start);
  assert(copy.children[3].parent === copy);
}
console.log(`${write / 1e3} ${read / 1e3}`);
