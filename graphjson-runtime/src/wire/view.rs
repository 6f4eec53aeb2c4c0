//! Path rules, and the automaton that follows a path through them key by key.

use std::rc::Rc;

use crate::hash::HashMap;

const WILDCARD: &str = "*";

/// What the options say to leave out.
#[derive(Clone, Debug)]
pub(crate) struct View {
    rules: Vec<Rule>,
    pub(crate) shallow: bool,
}

#[derive(Clone, Debug)]
struct Rule {
    includes: bool,
    pattern: String,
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

/// What the first rule that matches says of a member.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Shown,
    Hidden,
    /// No rule matches, and the view is shallow.
    HiddenIfCollection,
}

/// All that matters of a path: from equal states, the same keys get the same verdicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct State(usize);

/// What is left of a rule. Rules that end alike share it, so it is forgotten which one led here.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position<'v> {
    /// Counts runs of includes and of excludes, since order within a run makes no difference.
    precedence: usize,
    includes: bool,
    /// `None` is the wildcard.
    key: Option<&'v str>,
    /// Passing it is a match: it is the last, or an include is on its way to a named member.
    matches: bool,
    next: Option<usize>,
}

/// Builds only the states that paths come to, since there may be exponentially many.
pub(crate) struct Matcher<'v> {
    unmatched: Verdict,
    positions: Vec<Position<'v>>,
    /// A number for each key that a rule names. All other keys act alike.
    keys: HashMap<&'v str, usize>,
    /// The positions of each state, in order, and its generosity.
    states: Vec<(Rc<[usize]>, isize)>,
    footprint: usize,
    by_positions: HashMap<Rc<[usize]>, State>,
    steps: HashMap<(State, Option<usize>), (State, Verdict)>,
}

impl<'v> Matcher<'v> {
    /// The state of the root.
    pub(crate) const START: State = State(0);

    pub(crate) fn new(view: &'v View) -> Self {
        let mut matcher = Self {
            unmatched: if view.shallow { Verdict::HiddenIfCollection } else { Verdict::Shown },
            positions: Vec::new(),
            keys: HashMap::default(),
            states: Vec::new(),
            footprint: 0,
            by_positions: HashMap::default(),
            steps: HashMap::default(),
        };
        // An include counts only if something after it could hide.
        let count = view.rules.iter().rposition(|rule| view.shallow || !rule.includes).map_or(0, |last| last + 1);
        let (mut known, mut start) = (HashMap::default(), Vec::new());
        for (precedence, run) in view.rules[..count].chunk_by(|a, b| a.includes == b.includes).enumerate() {
            for rule in run {
                let first = matcher.compile(rule, precedence, &mut known);
                matcher.enter(first, &mut start);
            }
        }
        matcher.state(start);
        matcher
    }

    /// Returns the rule's first position.
    fn compile(
        &mut self,
        rule: &'v Rule,
        precedence: usize,
        known: &mut HashMap<Position<'v>, usize>,
    ) -> Option<usize> {
        let keys: Vec<_> = rule.pattern.split('.').map(|key| Some(key).filter(|&key| key != WILDCARD)).collect();
        let named = keys.iter().take_while(|key| key.is_some()).count();
        keys.into_iter().enumerate().rfold(None, |next, (depth, key)| {
            let matches = next.is_none() || rule.includes && depth < named;
            let position = Position { precedence, includes: rule.includes, key, matches, next };
            let number = *known.entry(position).or_insert_with(|| {
                self.positions.push(position);
                self.positions.len() - 1
            });
            self.keys.extend(key.map(|key| (key, number)));
            Some(number)
        })
    }

    /// Adds a position, and those that follow if wildcards take no key.
    fn enter(&self, first: Option<usize>, positions: &mut Vec<usize>) {
        positions.extend(std::iter::successors(first, |&number| {
            self.positions[number].next.filter(|_| self.positions[number].key.is_none())
        }));
    }

    fn state(&mut self, mut positions: Vec<usize>) -> State {
        positions.sort_unstable();
        positions.dedup();
        *self.by_positions.entry(positions.into()).or_insert_with_key(|positions| {
            let generosity = positions.iter().map(|&number| if self.positions[number].includes { 1 } else { -1 }).sum();
            self.states.push((positions.clone(), generosity));
            self.footprint += positions.len();
            State(self.states.len() - 1)
        })
    }

    /// The state below the member `key`, and whether that member is written.
    pub(crate) fn step(&mut self, state: State, key: &str) -> (State, Verdict) {
        let step = (state, self.keys.get(key).copied());
        if let Some(&outcome) = self.steps.get(&step) {
            return outcome;
        }
        let (mut below, mut matched) = (Vec::new(), Vec::new());
        for &number in self.states[state.0].0.iter() {
            let position = self.positions[number];
            match position.key {
                None => self.enter(Some(number), &mut below),
                Some(named) if named == key => self.enter(position.next, &mut below),
                Some(_) => continue,
            }
            matched.extend(position.matches.then_some(position));
        }
        let verdict = match matched.iter().min_by_key(|position| position.precedence) {
            Some(first) if first.includes => Verdict::Shown,
            Some(_) => Verdict::Hidden,
            None => self.unmatched,
        };
        let outcome = (self.state(below), verdict);
        self.steps.insert(step, outcome);
        outcome
    }

    /// Whether `wide` is sure to show all that `narrow` does: it is within every include that
    /// `narrow` is within, and within no other exclude.
    pub(crate) fn covers(&self, wide: State, narrow: State) -> bool {
        let is_subset = |part: State, whole: State, includes: bool| {
            let mut whole = self.states[whole.0].0.iter();
            let mut part = self.states[part.0].0.iter().filter(|&&number| self.positions[number].includes == includes);
            part.all(|number| whole.find(|&other| other >= number) == Some(number))
        };
        wide == narrow
            || self.generosity(wide) > self.generosity(narrow)
                && is_subset(wide, narrow, false)
                && is_subset(narrow, wide, true)
    }

    /// Greater for a state than for any other that it covers.
    pub(crate) fn generosity(&self, state: State) -> isize {
        self.states[state.0].1
    }

    /// How many positions all states so far hold, which is the memory that they take.
    pub(crate) fn footprint(&self) -> usize {
        self.footprint
    }

    /// How many segments the rules have between them.
    pub(crate) fn size(&self) -> usize {
        self.positions.len()
    }
}
