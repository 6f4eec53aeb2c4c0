// Runs every check in each module that the command line names, with Node's default stack.
const fs = require("fs");

const layouts = [false, true];
const checks = [
  ...["immutable_list", "list_of_cells", "ring"].flatMap((name) =>
    [1000, 100000].flatMap((nodes) => layouts.map((breadthFirst) => [name, nodes, breadthFirst])),
  ),
  ["release_alone", 1000],
  ["release_alone", 100000],
  ["reading_owned_nesting", 100000],
  ["writing_owned_nesting", 100000],
  ["unclosed_owned_nesting", 100000],
  ["unclosed_pointers", 100000],
  ["unclosed_document", 100000],
  ["held_locks"],
  ...layouts.map((breadthFirst) => ["trait_objects", breadthFirst]),
];

function panicMessage(exports) {
  const bytes = [];
  try {
    for (let byte; (byte = exports.panic_byte(bytes.length)); ) bytes.push(byte);
  } catch {
    // An instance that has run out of stack cannot answer, and has not panicked.
  }
  return Buffer.from(bytes).toString();
}

for (const path of process.argv.slice(2)) {
  console.log(path);
  const compiled = new WebAssembly.Module(fs.readFileSync(path));
  for (const [name, ...values] of checks) {
    // A trap leaves an instance in no state to go on.
    const { exports } = new WebAssembly.Instance(compiled);
    const call = `${name}(${values.join(", ")})`;
    exports.keep_panics();
    try {
      exports[name](...values);
      console.log(`  ok      ${call}`);
    } catch (error) {
      console.log(`  FAILED  ${call}: ${panicMessage(exports) || error}`);
      process.exitCode = 1;
    }
  }
}
