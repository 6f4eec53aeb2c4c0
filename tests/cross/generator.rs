//! Builds a random graph from a seed.
//!
//! A graph is built in two steps. [`Generate::generate`] builds it from the root down. A strong pointer can then only
//! share an object that is finished, so the only cycles are weak ones. After that, [`Generate::mutate`] refills the
//! cells of a few objects, mostly with pointers to existing objects, which closes strong cycles.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, LinkedList};
use std::rc::{Rc, Weak};

use fixtures::random::Random;

use crate::settings::SETTINGS;

/// Strings that a reader could take for something else when they are used as map keys or values.
#[rustfmt::skip]
const CONFUSING_STRINGS: &[&str] = &[
    // Markers of the dialects.
    "@id", "@ref", "@type", "@value", "@items", "@content", "$id", "$ref", "$type",
    // The tag and the content key of the model's enums, and a field of `Mutable`.
    "tag", "content", "number",
    // Keys without a prefix that some peers give a meaning.
    "class", "value",
    // Nothing, and characters that need escapes.
    "", "é\n\"",
    // Variants of the model's enums.
    "Unit", "Record",
];

/// A type of which the generator can make random values.
pub trait Generate: Sized + 'static {
    fn generate(generator: &mut Generator) -> Self;

    /// Gives new contents to the cells in this value, without following pointers.
    fn mutate(&self, _generator: &mut Generator) {}
}

/// Calls [`Generate::mutate`] on one object.
type Mutator = Rc<dyn Fn(&mut Generator)>;

pub struct Generator {
    pub random: Random,
    /// The fields of `Bag` that this graph fills.
    pub features: Vec<&'static str>,
    /// Each object and each item of a collection uses one unit. At zero, collections are empty. The further it falls
    /// below zero, the more kinds of value take their simplest form, so that generation ends.
    fuel: i32,
    /// The chance that a pointer shares an existing object. At zero, the graph is a tree.
    sharing_percent: u64,
    /// Bit `n` says whether enums may use their variant `n`. Most graphs use few variants, so that a variant that is
    /// always refused does not hide all the others.
    variant_mask: u64,
    last_number: u32,
    /// Every finished `Rc<T>`, by the type `T`.
    objects: HashMap<TypeId, Vec<Box<dyn Any>>>,
    /// A `Weak<T>` to each object that is being built or mutated, outermost first.
    ancestors: Vec<Box<dyn Any>>,
    /// One for each finished object.
    mutators: Vec<Mutator>,
}

impl Generator {
    /// Draws the size and the style of a graph, and a few of the `available` features.
    pub fn new(seed: u64, available: &[&'static str]) -> Self {
        let mut generator = Self {
            random: Random(seed.wrapping_mul(0x2545_f491_4f6c_dd1d)),
            features: Vec::new(),
            fuel: 0,
            sharing_percent: 0,
            variant_mask: u64::MAX,
            last_number: 0,
            objects: HashMap::new(),
            ancestors: Vec::new(),
            mutators: Vec::new(),
        };
        generator.fuel = 2 + generator.below(SETTINGS.max_fuel) as i32;
        generator.sharing_percent = generator.pick(&[0, 30, 30, 55]);
        if !generator.chance(15) {
            // Leaves about a quarter of the bits.
            generator.variant_mask &= generator.random.bits();
            generator.variant_mask &= generator.random.bits();
        }
        for _ in 0..1 + generator.below(4) {
            let feature = generator.pick(available);
            generator.features.push(feature);
        }
        // Plain pointers join the other features into larger graphs.
        if generator.chance(30) {
            generator.features.push("mutable");
        }
        if generator.chance(15) {
            generator.features.push("immutable");
        }
        generator
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.random.below(bound)
    }

    pub fn chance(&mut self, percent: u64) -> bool {
        self.random.bits() % 100 < percent
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        self.random.pick(choices).expect("there is something to pick")
    }

    pub fn has_feature(&self, feature: &str) -> bool {
        self.features.contains(&feature)
    }

    /// Draws an index below `count` that the variant mask allows, or else 0.
    pub fn alternative(&mut self, count: usize) -> usize {
        for _ in 0..6 {
            let index = self.below(count);
            if self.variant_mask & (1 << index) != 0 {
                return index;
            }
        }
        0
    }

    /// Draws the variant of an enum. Variant 0 is the last resort, so it must not hold its enum directly.
    pub fn variant(&mut self, count: usize) -> usize {
        if self.fuel < -4 {
            return 0;
        }
        let index = self.alternative(count);
        if index > 0 && self.fuel <= 0 {
            self.fuel -= 1;
        }
        index
    }

    /// Draws one of the finished objects of type `T`, if there are any.
    pub fn existing<T: 'static>(&mut self) -> Option<Rc<T>> {
        let objects = self.objects.get(&TypeId::of::<T>())?;
        objects[self.random.below(objects.len())].downcast_ref().cloned()
    }

    /// Builds a whole graph, with its cycles.
    pub fn graph<T: Generate>(&mut self) -> T {
        let root = T::generate(self);
        if self.sharing_percent > 0 {
            for _ in 0..self.below(4) {
                self.mutate_one_object();
            }
        }
        root
    }

    fn mutate_one_object(&mut self) {
        if let Some(mutator) = self.random.pick(&self.mutators) {
            self.fuel = 3;
            self.sharing_percent = 75;
            mutator(self);
        }
    }

    fn new_object<T: Generate>(&mut self) -> Rc<T> {
        self.fuel -= 1;
        let object = Rc::new_cyclic(|weak| self.inside(weak.clone(), T::generate));
        self.objects.entry(TypeId::of::<T>()).or_default().push(Box::new(object.clone()));

        let target = object.clone();
        self.mutators.push(Rc::new(move |generator| {
            generator.inside(Rc::downgrade(&target), |generator| T::mutate(&target, generator));
        }));
        object
    }

    /// Runs `work` with `object` as the nearest ancestor.
    fn inside<T: 'static, R>(&mut self, object: Weak<T>, work: impl FnOnce(&mut Self) -> R) -> R {
        self.ancestors.push(Box::new(object));
        let result = work(self);
        self.ancestors.pop();
        result
    }

    fn items<T: Generate, C: FromIterator<T>>(&mut self) -> C {
        let count = if self.fuel > 0 { self.below(3) } else { 0 };
        let mut items = Vec::new();
        for _ in 0..count {
            self.fuel -= 1;
            items.push(T::generate(self));
        }
        items.into_iter().collect()
    }
}

impl<T: Generate> Generate for Rc<T> {
    fn generate(generator: &mut Generator) -> Self {
        let must_share = generator.fuel <= 0 && generator.sharing_percent > 0;
        if (must_share || generator.chance(generator.sharing_percent))
            && let Some(object) = generator.existing()
        {
            return object;
        }
        generator.new_object()
    }
}

impl<T: Generate> Generate for Weak<T> {
    fn generate(generator: &mut Generator) -> Self {
        let ancestors: Vec<Self> = generator.ancestors.iter().filter_map(|any| any.downcast_ref().cloned()).collect();
        if let Some(nearest) = ancestors.last()
            && generator.sharing_percent > 0
            && generator.chance(75)
        {
            // A `parent` field can be left out of the text only if it points to the nearest.
            return if generator.chance(70) { nearest.clone() } else { generator.pick(&ancestors) };
        }
        if generator.chance(25) || generator.fuel < -3 {
            return Weak::new();
        }
        // The generator keeps the target alive, even if nothing in the graph owns it.
        Rc::downgrade(&Rc::generate(generator))
    }
}

impl<T: Generate> Generate for RefCell<T> {
    fn generate(generator: &mut Generator) -> Self {
        RefCell::new(T::generate(generator))
    }

    fn mutate(&self, generator: &mut Generator) {
        self.replace(T::generate(generator));
    }
}

impl<T: Generate> Generate for Box<T> {
    fn generate(generator: &mut Generator) -> Self {
        Box::new(T::generate(generator))
    }

    fn mutate(&self, generator: &mut Generator) {
        T::mutate(self, generator);
    }
}

impl<T: Generate> Generate for Option<T> {
    fn generate(generator: &mut Generator) -> Self {
        if generator.fuel > -2 && generator.chance(70) { Some(T::generate(generator)) } else { None }
    }

    fn mutate(&self, generator: &mut Generator) {
        if let Some(value) = self {
            value.mutate(generator);
        }
    }
}

macro_rules! generate_sequence {
    ($collection:ident $(where T: $bound:ident)?) => {
        impl<T: Generate $(+ $bound)?> Generate for $collection<T> {
            fn generate(generator: &mut Generator) -> Self {
                generator.items::<T, Self>()
            }

            fn mutate(&self, generator: &mut Generator) {
                for item in self {
                    item.mutate(generator);
                }
            }
        }
    };
}

generate_sequence!(Vec);
generate_sequence!(LinkedList);
generate_sequence!(BTreeSet where T: Ord);

impl<K: Generate + Ord, V: Generate> Generate for BTreeMap<K, V> {
    fn generate(generator: &mut Generator) -> Self {
        generator.items::<(K, V), Self>()
    }

    fn mutate(&self, generator: &mut Generator) {
        for value in self.values() {
            value.mutate(generator);
        }
    }
}

impl<A: Generate, B: Generate> Generate for (A, B) {
    fn generate(generator: &mut Generator) -> Self {
        (A::generate(generator), B::generate(generator))
    }

    fn mutate(&self, generator: &mut Generator) {
        self.0.mutate(generator);
        self.1.mutate(generator);
    }
}

/// Numbers count up, so that the oracle notices when two values change places.
impl Generate for u32 {
    fn generate(generator: &mut Generator) -> Self {
        generator.last_number += 1;
        generator.last_number
    }
}

impl Generate for String {
    fn generate(generator: &mut Generator) -> Self {
        let number = u32::generate(generator);
        if generator.chance(85) {
            format!("s{number}")
        } else if generator.chance(50) {
            // Could be taken for an id.
            number.to_string()
        } else {
            generator.pick(CONFUSING_STRINGS).to_owned()
        }
    }
}
