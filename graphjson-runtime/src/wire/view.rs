//! What the options say to leave out. The writer applies it.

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
