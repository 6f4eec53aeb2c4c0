//! The path rules, and the automaton that follows a path through them, key by key.
//!
//! A rule is compiled into its suffixes: `a.*.b` has `a.*.b`, `*.b` and `b`. A [`MatchState`] is the set of suffixes
//! that can still match. After the key `a`, that is `*.b` and `b`, since `*` may match no key. States are made on
//! demand, as in a lazy DFA.

use std::rc::Rc;

use crate::hash::HashMap;

const WILDCARD: &str = "*";

/// How a member counts in a path.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// A field, or any other member of an object that is no map.
    Field,
    /// An entry of a map. `shallow` does not leave it out.
    Entry,
    /// Like an entry, and a path may also leave this key out.
    OptionalKey,
    /// A key that is not in the text, or is no data there. A path may have the key or not, and `*` does not match it.
    Flattened,
    /// The key of a trait object's content. Other pointers to the same object do not have it in their paths.
    TraitContent,
    /// The content key of another trait of the object, which is not written. Hiding it hides each member of the object.
    Unwritten,
}

/// One step down a path. It has the number of its key if a rule names that key; all other keys act alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PathStep {
    key: Option<u32>,
    role: Role,
}

impl PathStep {
    /// The commonest step: to a field that no rule names.
    pub(super) const OTHER_FIELD: Self = Self { key: None, role: Role::Field };
}

/// What the first rule that matches says of a member.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Visibility {
    Shown,
    Hidden,
    /// No rule matches, and the view is shallow.
    HiddenIfCollection,
}

/// All that matters of a path: from equal states, the same keys get the same verdicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct MatchState(usize);

/// The rest of a rule, from one of its keys on. Rules that end alike share their suffixes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct RuleSuffix {
    /// The number of the run of includes or of excludes that the rule is in. The order within a run makes no
    /// difference.
    precedence: usize,
    includes: bool,
    /// `None` is the wildcard.
    key: Option<u32>,
    /// A member matches if it passes this key. That holds for a rule's last key, and for the named keys that lead an
    /// include to its member.
    matches: bool,
    next: Option<usize>,
}

/// Builds only the states that paths come to, since there may be exponentially many.
pub(super) struct Matcher {
    unmatched: Visibility,
    suffixes: Vec<RuleSuffix>,
    /// A number for each key that a rule names.
    keys: HashMap<String, u32>,
    /// A bit for the length of each of those keys, which spares most other keys the lookup.
    key_lengths: u64,
    /// For each precedence, the suffix of an exclude that matches everything.
    exclude_all: Vec<usize>,
    /// The sorted suffixes of each state, and its [`Self::generosity`].
    states: Vec<(Rc<[usize]>, isize)>,
    footprint: usize,
    by_suffixes: HashMap<Rc<[usize]>, MatchState>,
    steps: HashMap<(MatchState, PathStep), (MatchState, Visibility)>,
}

impl Matcher {
    /// The state of the root.
    pub(super) const START: MatchState = MatchState(0);

    pub(super) fn new(view: &View) -> Self {
        let mut matcher = Self {
            unmatched: if view.shallow { Visibility::HiddenIfCollection } else { Visibility::Shown },
            suffixes: Vec::new(),
            keys: HashMap::default(),
            key_lengths: 0,
            exclude_all: Vec::new(),
            states: Vec::new(),
            footprint: 0,
            by_suffixes: HashMap::default(),
            steps: HashMap::default(),
        };
        // An include counts only if something after it could hide.
        let count = view.rules.iter().rposition(|rule| view.shallow || !rule.includes).map_or(0, |last| last + 1);
        let mut known = HashMap::default();
        let mut start = Vec::new();
        for (precedence, run) in view.rules[..count].chunk_by(|a, b| a.includes == b.includes).enumerate() {
            let everything = RuleSuffix { precedence, includes: false, key: None, matches: true, next: None };
            let number = matcher.number(everything, &mut known);
            matcher.exclude_all.push(number);
            for rule in run {
                let first = matcher.compile(rule, precedence, &mut known);
                matcher.enter(first, &mut start);
            }
        }
        matcher.state(start);
        matcher
    }

    /// Returns the suffix that is the whole rule.
    fn compile(&mut self, rule: &Rule, precedence: usize, known: &mut HashMap<RuleSuffix, usize>) -> Option<usize> {
        let mut keys = Vec::new();
        for key in rule.pattern.split('.') {
            let next_number = self.keys.len() as u32;
            self.key_lengths |= length_bit(key);
            keys.push((key != WILDCARD).then(|| *self.keys.entry(key.to_owned()).or_insert(next_number)));
        }
        let named = keys.iter().take_while(|key| key.is_some()).count();
        keys.into_iter().enumerate().rfold(None, |next, (depth, key)| {
            let matches = next.is_none() || rule.includes && depth < named;
            Some(self.number(RuleSuffix { precedence, includes: rule.includes, key, matches, next }, known))
        })
    }

    fn number(&mut self, suffix: RuleSuffix, known: &mut HashMap<RuleSuffix, usize>) -> usize {
        *known.entry(suffix).or_insert_with(|| {
            self.suffixes.push(suffix);
            self.suffixes.len() - 1
        })
    }

    /// Adds the suffix `first`, and those that follow it if its wildcards match no key.
    fn enter(&self, first: Option<usize>, suffixes: &mut Vec<usize>) {
        suffixes.extend(std::iter::successors(first, |&number| {
            self.suffixes[number].next.filter(|_| self.suffixes[number].key.is_none())
        }));
    }

    fn state(&mut self, mut suffixes: Vec<usize>) -> MatchState {
        suffixes.sort_unstable();
        suffixes.dedup();
        *self.by_suffixes.entry(suffixes.into()).or_insert_with_key(|suffixes| {
            let generosity = suffixes.iter().map(|&number| if self.suffixes[number].includes { 1 } else { -1 }).sum();
            self.states.push((suffixes.clone(), generosity));
            self.footprint += suffixes.len();
            MatchState(self.states.len() - 1)
        })
    }

    #[inline]
    pub(super) fn step_to(&self, key: &str, role: Role) -> PathStep {
        PathStep { key: self.keys.get(key).copied(), role }
    }

    /// False for most keys that no rule names.
    #[inline]
    pub(super) fn may_name(&self, key: &str) -> bool {
        self.key_lengths & length_bit(key) != 0
    }

    /// The state below a member, and whether that member is written.
    pub(super) fn follow(&mut self, state: MatchState, step: PathStep) -> (MatchState, Visibility) {
        if let Some(&outcome) = self.steps.get(&(state, step)) {
            return outcome;
        }
        let above = self.states[state.0].0.clone();
        let mut below = if matches!(step.role, Role::Field | Role::Entry) { Vec::new() } else { above.to_vec() };
        let mut matched = Vec::new();
        for &number in above.iter() {
            let suffix = self.suffixes[number];
            match suffix.key {
                None if matches!(step.role, Role::Flattened | Role::Unwritten) => continue,
                None => self.enter(Some(number), &mut below),
                named if named == step.key => self.enter(suffix.next, &mut below),
                Some(_) => continue,
            }
            if suffix.matches {
                matched.push(suffix);
            }
        }
        let first = matched.into_iter().min_by_key(|suffix| suffix.precedence);
        let visibility = match (first, step.role) {
            (Some(first), _) if first.includes => Visibility::Shown,
            // An earlier include may name one of the flattened members, so each of those has to be judged.
            (Some(first), role) if role == Role::Unwritten || role == Role::Flattened && first.precedence > 0 => {
                below.push(self.exclude_all[first.precedence]);
                Visibility::Shown
            }
            (Some(_), _) => Visibility::Hidden,
            (None, Role::Field | Role::TraitContent) => self.unmatched,
            (None, Role::Entry | Role::OptionalKey | Role::Flattened | Role::Unwritten) => Visibility::Shown,
        };
        let outcome = (self.state(below), visibility);
        self.steps.insert((state, step), outcome);
        outcome
    }

    /// Whether `wide` is sure to show all that `narrow` does: it is within every include that
    /// `narrow` is within, and within no other exclude.
    pub(super) fn covers(&self, wide: MatchState, narrow: MatchState) -> bool {
        let is_subset = |part: MatchState, whole: MatchState, includes: bool| {
            let mut whole = self.states[whole.0].0.iter();
            let mut part = self.states[part.0].0.iter().filter(|&&number| self.suffixes[number].includes == includes);
            part.all(|number| whole.find(|&other| other >= number) == Some(number))
        };
        wide == narrow
            || self.generosity(wide) > self.generosity(narrow)
                && is_subset(wide, narrow, false)
                && is_subset(narrow, wide, true)
    }

    /// The includes of a state minus its excludes. It is greater for a state than for any other state that it covers.
    pub(super) fn generosity(&self, state: MatchState) -> isize {
        self.states[state.0].1
    }

    /// How many suffixes all states so far hold, which measures their memory.
    pub(super) fn footprint(&self) -> usize {
        self.footprint
    }

    /// How many segments the rules have between them.
    pub(super) fn size(&self) -> usize {
        self.suffixes.len()
    }
}

#[inline]
fn length_bit(key: &str) -> u64 {
    1 << (key.len() % 64)
}

#[derive(Clone, Debug)]
pub(crate) struct View {
    pub(crate) rules: Vec<Rule>,
    pub(crate) shallow: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) includes: bool,
    pub(crate) pattern: String,
}

impl View {
    pub(crate) const fn new() -> Self {
        Self { rules: Vec::new(), shallow: false }
    }

    pub(crate) fn shows_everything(&self) -> bool {
        self.rules.is_empty() && !self.shallow
    }

    pub(crate) fn add(&mut self, includes: bool, pattern: &str) {
        self.rules.push(Rule { includes, pattern: pattern.to_owned() });
    }
}
