//! A small interpreter, saved in the middle of a session and resumed in a new one.
//!
//! Closures and their scopes form cycles. Native functions and the console are not data, so they are externals:
//! the saved text has only their names, and the new session supplies its own.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use graphjson::adapt::External;
use graphjson::{Externals, GraphJson, Options};

type Native = fn(&Console, &[Value]) -> Value;

/// Stands for a handle that has none of our traits.
struct Console {
    prompt: &'static str,
}

#[derive(GraphJson)]
#[graphjson(externally_tagged)]
enum Expression {
    Number(i64),
    Get(String),
    Set(String, Box<Expression>),
    Call(String, Vec<Expression>),
    Function(Rc<Expression>),
}

#[derive(Clone, GraphJson)]
#[graphjson(untagged)]
enum Value {
    Number(i64),
    Native(#[graphjson(as = "External")] Native),
    Closure { body: Rc<Expression>, scope: Rc<Scope> },
}

#[derive(GraphJson)]
#[graphjson(package = "calculator")]
struct Scope {
    #[graphjson(as = "External")]
    console: Rc<Console>,
    variables: RefCell<BTreeMap<String, Value>>,
}

fn evaluate(expression: &Expression, scope: &Rc<Scope>) -> Value {
    let get = |name: &str| scope.variables.borrow()[name].clone();
    match expression {
        Expression::Number(number) => Value::Number(*number),
        Expression::Get(name) => get(name),
        Expression::Set(name, value) => {
            let value = evaluate(value, scope);
            scope.variables.borrow_mut().insert(name.clone(), value.clone());
            value
        }
        Expression::Function(body) => Value::Closure { body: body.clone(), scope: scope.clone() },
        Expression::Call(name, arguments) => match get(name) {
            Value::Native(native) => {
                native(&scope.console, &Vec::from_iter(arguments.iter().map(|it| evaluate(it, scope))))
            }
            Value::Closure { body, scope } => evaluate(&body, &scope),
            number => number,
        },
    }
}

fn add(_: &Console, arguments: &[Value]) -> Value {
    Value::Number(arguments.iter().map(|it| if let Value::Number(number) = it { *number } else { 0 }).sum())
}

fn print(console: &Console, arguments: &[Value]) -> Value {
    let sum = add(console, arguments);
    if let Value::Number(number) = sum {
        println!("{} {number}", console.prompt);
    }
    sum
}

/// What one run of the program has to offer, and a scope with nothing else in it.
fn session(prompt: &'static str) -> (Externals, Rc<Scope>) {
    let (mut externals, scope) =
        (Externals::new(), Scope { console: Rc::new(Console { prompt }), variables: RefCell::default() });
    externals.insert("console", scope.console.clone());
    for (name, native) in [("add", add as Native), ("print", print)] {
        externals.insert(name, native);
        scope.variables.borrow_mut().insert(name.into(), Value::Native(native));
    }
    (externals, Rc::new(scope))
}

fn run(program: &str, scope: &Rc<Scope>) -> graphjson::Result<()> {
    Options::new().stream(program.as_bytes()).try_for_each(|statement| statement.map(|it| drop(evaluate(&it, scope))))
}

const DEFINITIONS: &str = r#"
    {"Set": ["count", {"Number": 0}]}
    {"Set": ["tick", {"Function": {"Set": ["count", {"Call": ["add", [{"Get": "count"}, {"Number": 1}]]}]}}]}
"#;
const STEP: &str = r#"{"Call": ["print", [{"Call": ["tick", []]}]]}"#;

fn main() -> graphjson::Result<()> {
    let (externals, scope) = session("before:");
    run(&[DEFINITIONS, STEP, STEP].concat(), &scope)?;
    let saved = Options::new().with_externals(&externals).to_string(&scope)?;
    graphjson::release(scope);
    println!("{saved}");

    let (externals, _) = session("after:");
    let scope: Rc<Scope> = Options::new().with_externals(&externals).from_str(&saved)?;
    run(STEP, &scope)?;
    assert!(matches!(scope.variables.borrow()["count"], Value::Number(3)));
    graphjson::release(scope);
    Ok(())
}
