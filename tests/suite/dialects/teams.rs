//! Live exchanges of models as teams write them, with no thought of us. The other halves are `Shop.java` and
//! `Clinic.cs` in `tests/peers`.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::process::Command;
use std::rc::{Rc, Weak};

use graphjson::{Dialect, Document, GraphJson, Marshal, Options, TypeNames, Unmarshal, same_graph};
use jiff::{SignedDuration, ZonedDateTime};
use uuid::Uuid;

use super::live::{build_folder, java, json_net_program, run};
use crate::support::in_checkout;

/// Sends `sent` to `peer`, and asserts that the answer has the values and the sharing of `expected`.
fn exchange<T: Marshal + Unmarshal>(options: &Options, peer: &mut Command, sent: &T, expected: &T) {
    let answer = run(peer, &options.to_string(sent).unwrap());
    let received: T = options.from_str(&answer).unwrap_or_else(|error| panic!("{error}\n{answer}"));
    assert!(same_graph(&received, expected).unwrap(), "{answer}\nis not\n{}", options.to_string(expected).unwrap());
}

#[derive(GraphJson)]
#[graphjson(rename_all = "camelCase")]
struct Shop {
    customers: Vec<Rc<Customer>>,
    catalog: BTreeMap<String, Rc<Product>>,
    open_orders: HashMap<i64, Rc<Order>>,
    counts: BTreeMap<Status, i32>,
    cancellable: BTreeSet<Status>,
    regions: BTreeSet<String>,
    to_restock: VecDeque<Rc<Product>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, GraphJson)]
#[graphjson(rename_all = "UPPERCASE")]
enum Status {
    Open,
    Paid,
    Shipped,
}

#[derive(GraphJson)]
struct Product {
    #[graphjson(id)]
    sku: String,
    price: Cell<f64>,
}

#[derive(GraphJson)]
struct Customer {
    #[graphjson(id)]
    id: i64,
    name: String,
    referrer: Option<Rc<Customer>>,
    orders: RefCell<Vec<Rc<Order>>>,
}

#[derive(GraphJson)]
struct Order {
    #[graphjson(id)]
    id: i64,
    #[graphjson(parent)]
    customer: Weak<Customer>,
    status: Status,
    payment: Payment,
    lines: RefCell<Vec<Line>>,
}

#[derive(GraphJson)]
struct Line {
    #[graphjson(parent)]
    order: Weak<Order>,
    product: Rc<Product>,
    quantity: i32,
}

#[derive(GraphJson)]
enum Payment {
    #[graphjson(path = "card")]
    Card {
        #[graphjson(rename = "lastDigits")]
        last_digits: String,
    },
    #[graphjson(path = "invoice")]
    Invoice { days: i32 },
}

fn place_order(customer: &Rc<Customer>, id: i64, status: Status, payment: Payment) -> Rc<Order> {
    let order = Rc::new(Order { id, customer: Rc::downgrade(customer), status, payment, lines: RefCell::default() });
    customer.orders.borrow_mut().push(order.clone());
    order
}

fn add_line(order: &Rc<Order>, product: &Rc<Product>, quantity: i32) {
    order.lines.borrow_mut().push(Line { order: Rc::downgrade(order), product: product.clone(), quantity });
}

fn shop() -> Shop {
    let product = |sku: &str, price| Rc::new(Product { sku: sku.into(), price: Cell::new(price) });
    let (tea, pot) = (product("TEA-1", 4.35), product("POT-2", 30.0));
    let ann = Rc::new(Customer { id: 1, name: "Ann".into(), referrer: None, orders: RefCell::default() });
    let bob = Rc::new(Customer { id: 2, name: "Bob".into(), referrer: Some(ann.clone()), orders: RefCell::default() });
    let first = place_order(&ann, 1, Status::Shipped, Payment::Card { last_digits: "0042".into() });
    let second = place_order(&bob, 2, Status::Open, Payment::Invoice { days: 30 });
    add_line(&first, &tea, 2);
    add_line(&first, &pot, 1);
    add_line(&second, &tea, 3);
    Shop {
        customers: vec![ann, bob],
        catalog: [tea, pot.clone()].map(|product| (product.sku.clone(), product)).into(),
        open_orders: [(second.id, second)].into(),
        counts: [(Status::Open, 1), (Status::Shipped, 1)].into(),
        cancellable: [Status::Open, Status::Paid].into(),
        regions: ["west".into(), "east".into()].into(),
        to_restock: [pot].into(),
    }
}

#[test]
#[ignore = "needs a JDK and Debian's libjackson2-databind-java"]
fn jackson_with_natural_keys_and_back_references() {
    let changed = shop();
    changed.catalog["TEA-1"].price.set(4.45);
    add_line(&changed.open_orders[&2], &changed.catalog["POT-2"], 5);
    let options = Options::new().dialect(Dialect::Jackson).type_names(TypeNames::WhenNeeded).type_key("type");
    exchange(&options, &mut java("com.example.shop", "Shop")(), &shop(), &changed);
}

#[derive(GraphJson)]
#[graphjson(rename_all = "PascalCase")]
struct Clinic {
    doctors: BTreeMap<Uuid, Rc<RefCell<Doctor>>>,
    visits: BTreeMap<i32, Visit>,
    on_call: BTreeMap<Shift, Rc<RefCell<Doctor>>>,
    fees: BTreeMap<String, Fee>,
    /// A `decimal` with more digits than an `f64` holds.
    turnover: Document,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, GraphJson)]
enum Shift {
    Early,
    Late,
}

#[derive(GraphJson)]
#[graphjson(rename_all = "PascalCase")]
struct Doctor {
    name: String,
    deputy: Weak<RefCell<Doctor>>,
    shift: Shift,
    languages: Rc<RefCell<Vec<String>>>,
}

#[derive(GraphJson)]
enum Visit {
    #[graphjson(default, path = "Care.Visit", rename_all = "PascalCase")]
    Plain { doctor: Rc<RefCell<Doctor>>, room: Rc<Room>, slot: Slot },
    #[graphjson(path = "Care.Surgery", rename_all = "PascalCase")]
    Surgery { doctor: Rc<RefCell<Doctor>>, room: Rc<Room>, slot: Slot, recovery: SignedDuration },
}

#[derive(GraphJson)]
#[graphjson(rename_all = "PascalCase")]
struct Room {
    name: String,
}

#[derive(GraphJson)]
#[graphjson(rename_all = "PascalCase")]
struct Slot {
    start: ZonedDateTime,
    length: SignedDuration,
    fee: Fee,
    notes: Vec<String>,
}

#[derive(GraphJson)]
#[graphjson(rename_all = "PascalCase")]
struct Fee {
    amount: f64,
    currency: String,
}

const ADA: Uuid = Uuid::from_u128(0xa);

fn fee(amount: f64, currency: &str) -> Fee {
    Fee { amount, currency: currency.into() }
}

fn slot(start: &str, length: &str, fee: Fee, notes: Vec<String>) -> Slot {
    Slot { start: start.parse().unwrap(), length: length.parse().unwrap(), fee, notes }
}

fn clinic() -> Clinic {
    let languages = Rc::new(RefCell::new(vec!["de".into(), "en".into()]));
    let doctor = |name: &str, shift, deputy| {
        Rc::new(RefCell::new(Doctor { name: name.into(), deputy, shift, languages: languages.clone() }))
    };
    let ada = doctor("Ada", Shift::Early, Weak::new());
    let ben = doctor("Ben", Shift::Late, Rc::downgrade(&ada));
    ada.borrow_mut().deputy = Rc::downgrade(&ben);
    let room = Rc::new(Room { name: "Süd".into() });
    let checkup = Visit::Plain {
        doctor: ada.clone(),
        room: room.clone(),
        slot: slot("2024-02-29T09:30:00.1234567+05:30[+05:30]", "PT20M0.5S", fee(19.99, "EUR"), vec!["fasting".into()]),
    };
    let surgery = Visit::Surgery {
        doctor: ada.clone(),
        room,
        slot: slot("2024-03-01T08:00:00+00:00[+00:00]", "PT2H", fee(1200.0, "EUR"), vec![]),
        recovery: SignedDuration::from_hours(51),
    };
    Clinic {
        doctors: [(ADA, ada), (Uuid::from_u128(0xb), ben.clone())].into(),
        visits: [(1, checkup), (2, surgery)].into(),
        on_call: [(Shift::Late, ben)].into(),
        fees: [("night".into(), fee(0.1, "EUR"))].into(),
        turnover: graphjson::from_str("12345678901234567890.123456789").unwrap(),
    }
}

fn exchange_clinic(options: &Options, peer: &mut Command) {
    let mut changed = clinic();
    changed.doctors[&ADA].borrow_mut().name = "Dr Ada".into();
    changed.doctors[&ADA].borrow().languages.borrow_mut().push("fr".into());
    let Some(Visit::Surgery { slot: moved, .. }) = changed.visits.get_mut(&2) else { unreachable!() };
    *moved = slot("2024-02-28T20:00:00.1234567-08:00[-08:00]", "-PT20M0.5S", fee(0.3, "USD"), vec![]);
    changed.turnover = graphjson::from_str("12345678901234567890.123456790").unwrap();
    exchange(options, peer, &clinic(), &changed);
}

#[test]
#[ignore = "needs Debian's mono-mcs and libnewtonsoft-json5.0-cil"]
fn json_net_with_constructors_offsets_and_decimals() {
    exchange_clinic(
        &Options::new().dialect(Dialect::JsonNet).assembly("Care"),
        &mut json_net_program("Clinic", "Care"),
    );
}

#[test]
#[ignore = "needs Debian's mono-mcs, and the .NET runtime that .ci/install puts in target/dotnet"]
fn system_text_json_with_constructors_offsets_and_decimals() {
    // The stub has a folder of its own, since .NET would load it if it lay beside the program.
    let stub = build_folder("system-text-json-stub").join("System.Text.Json.dll");
    let program = build_folder("system-text-json").join("Care.exe");
    let arguments = ["-target:library".into(), format!("-out:{}", stub.display())];
    run(Command::new("mcs").args(arguments).arg(in_checkout("tests/peers/SystemTextJson.cs")), "");
    let arguments =
        ["-define:SYSTEM_TEXT_JSON".into(), format!("-r:{}", stub.display()), format!("-out:{}", program.display())];
    run(Command::new("mcs").args(arguments).arg(in_checkout("tests/peers/Clinic.cs")), "");
    let mut dotnet = Command::new(in_checkout("target/dotnet/dnv/net/runtime/.net/dotnet"));
    dotnet.args(["exec", "--runtimeconfig"]).arg(in_checkout("tests/peers/runtimeconfig.json")).arg(program);
    exchange_clinic(&Options::new().dialect(Dialect::SystemTextJson), &mut dotnet);
}
