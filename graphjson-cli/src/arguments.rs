//! The command line, and the library options that it stands for.

use std::path::PathBuf;

use clap::{ArgMatches, Args, FromArgMatches, Parser, Subcommand, ValueEnum};
use graphjson::{Dialect, Layout, Options, TypeNames};

/// Checks, converts, queries and draws JSON documents that hold object graphs.
#[derive(Parser)]
#[command(name = "graphjson", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Write to this file, which changes only if all goes well
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// List every faulty reference, and sum up the objects
    Check {
        #[command(flatten)]
        source: Source,
    },
    /// Write the document in another dialect or layout
    Convert {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        format: Format,
    },
    /// Print the value at a path, following references
    Get {
        #[command(flatten)]
        source: Source,
        /// Such as books[2].author, or author["First Name"]
        path: String,
        /// Print a string without its quotes
        #[arg(long)]
        raw: bool,
        #[command(flatten)]
        format: Format,
    },
    /// Describe the graph for Graphviz or Mermaid
    Draw {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        picture: Picture,
    },
}

impl Command {
    pub fn source(&self) -> &Source {
        let (Self::Check { source }
        | Self::Convert { source, .. }
        | Self::Get { source, .. }
        | Self::Draw { source, .. }) = self;
        source
    }
}

#[derive(Args, Clone)]
pub struct Source {
    /// The document, or - for standard input
    pub file: PathBuf,
    /// The dialect of the document [default: detected]
    #[arg(long, value_name = "DIALECT", help_heading = "Reading")]
    from: Option<DialectName>,
    /// The layout of the document [default: detected]
    #[arg(long, value_name = "LAYOUT", help_heading = "Reading")]
    from_layout: Option<LayoutName>,
    /// The key that names types in the document, such as @class
    #[arg(long, value_name = "KEY", help_heading = "Reading")]
    type_key: Option<String>,
    /// The key of a Falcor graph's root, read or written; empty reads the whole graph
    #[arg(long, value_name = "KEY", default_value = "root", help_heading = "Reading")]
    root_key: String,
    /// The keys under which Jackson's bare ids stand, parted by commas
    #[arg(long, value_name = "KEYS", value_delimiter = ',', help_heading = "Reading")]
    reference_keys: Option<Vec<String>>,
}

impl Source {
    pub fn options(&self, dialect: Dialect) -> Options {
        let options = Options::new().dialect(dialect).root_key(&self.root_key);
        let options = given(options, self.from_layout.map(Into::into), Options::layout);
        let options = given(options, self.type_key.as_ref(), Options::type_key);
        given(options, self.reference_keys.as_ref(), Options::reference_keys)
    }

    pub fn is_layout_told(&self) -> bool {
        self.from_layout.is_some()
    }

    /// The dialect that the flags name, or imply: only Jackson has bare ids.
    pub fn told_dialect(&self) -> Option<Dialect> {
        self.from.map(Into::into).or(self.reference_keys.as_ref().map(|_| Dialect::Jackson))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Writing")]
pub struct Format {
    /// The dialect to write
    #[arg(long, value_name = "DIALECT", default_value = "native")]
    to: DialectName,
    /// The layout to write
    #[arg(long, default_value = "depth-first")]
    layout: LayoutName,
    /// Which objects name their type [default: all that did]
    #[arg(long, value_name = "WHICH")]
    type_names: Option<TypeNamesName>,
    /// Indent the output
    #[arg(long)]
    pretty: bool,
    /// Sort keys, so that equal graphs give equal bytes
    #[arg(long)]
    canonical: bool,
    #[command(flatten)]
    rules: Rules,
    /// Leave out the members that hold lists or bytes, unless they are included
    #[arg(long)]
    shallow: bool,
    /// Copy shared values that the dialect cannot keep shared
    #[arg(long)]
    allow_copies: bool,
    /// Write numbers and times that the peer will round
    #[arg(long)]
    allow_rounding: bool,
    /// The assembly to write after type names, for Json.NET
    #[arg(long, value_name = "NAME")]
    assembly: Option<String>,
    /// Put a Falcor graph in an envelope
    #[arg(long)]
    envelope: bool,
}

impl Format {
    pub fn drops_needless_names(&self) -> bool {
        self.type_names == Some(TypeNamesName::WhenNeeded)
    }

    pub fn dialect(&self) -> Dialect {
        self.to.into()
    }

    pub fn options(&self, source: &Source) -> Options {
        let options = Options::new()
            .dialect(self.to.into())
            .layout(self.layout.into())
            .pretty(self.pretty)
            .canonical(self.canonical)
            .shallow(self.shallow)
            .allow_copies(self.allow_copies)
            .allow_rounding(self.allow_rounding)
            .envelope(self.envelope);
        let options = given(options, Some(&source.root_key).filter(|key| !key.is_empty()), Options::root_key);
        let options = given(
            options,
            (self.type_names == Some(TypeNamesName::Never)).then_some(TypeNames::Never),
            Options::type_names,
        );
        let options = given(options, self.assembly.as_ref(), Options::assembly);
        self.rules.0.iter().fold(
            options,
            |options, (includes, path)| if *includes { options.include(path) } else { options.exclude(path) },
        )
    }
}

fn given<T>(options: Options, value: Option<T>, set: impl FnOnce(Options, T) -> Options) -> Options {
    match value {
        Some(value) => set(options, value),
        None => options,
    }
}

/// `--include` and `--exclude` as one list, since the first that matches decides.
struct Rules(Vec<(bool, String)>);

const RULE_FLAGS: [(&str, bool, &str); 2] = [
    ("include", true, "Keep the members at a path such as books.title; * stands for any keys"),
    ("exclude", false, "Leave out the members at a path; of these two flags, the first that matches decides"),
];

impl Args for Rules {
    fn augment_args(command: clap::Command) -> clap::Command {
        let flag = |(name, _, help)| {
            clap::Arg::new(name).long(name).value_name("PATH").action(clap::ArgAction::Append).help(help)
        };
        command.args(RULE_FLAGS.map(flag))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Rules {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut rules = Vec::new();
        for (name, includes, _) in RULE_FLAGS {
            let paths = matches.get_many::<String>(name).into_iter().flatten().map(|path| (includes, path.clone()));
            rules.extend(matches.indices_of(name).into_iter().flatten().zip(paths));
        }
        rules.sort_unstable();
        Ok(Self(rules.into_iter().map(|(_, rule)| rule).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|rules| *self = rules)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Drawing")]
pub struct Picture {
    /// The language of the description
    #[arg(long, default_value = "dot")]
    pub format: Language,
    /// Start from the value at this path instead of the root
    #[arg(long, value_name = "PATH", default_value = "", hide_default_value = true)]
    pub around: String,
    /// Follow at most this many links from the start
    #[arg(long, value_name = "LINKS")]
    pub depth: Option<usize>,
    /// Draw at most this many objects, the nearest first
    #[arg(long, value_name = "COUNT", default_value = "500")]
    pub max_objects: std::num::NonZeroUsize,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Language {
    Dot,
    Mermaid,
}

#[derive(Clone, Copy, ValueEnum)]
enum LayoutName {
    DepthFirst,
    BreadthFirst,
}

impl From<LayoutName> for Layout {
    fn from(name: LayoutName) -> Self {
        match name {
            LayoutName::DepthFirst => Self::DepthFirst,
            LayoutName::BreadthFirst => Self::BreadthFirst,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum TypeNamesName {
    Always,
    /// Only where objects of several types stand under one key
    WhenNeeded,
    Never,
}

#[derive(Clone, Copy)]
pub struct DialectName(pub Dialect, pub &'static str);

pub const DIALECTS: [DialectName; 10] = [
    DialectName(Dialect::Native, "native"),
    DialectName(Dialect::JsonIo, "json-io"),
    DialectName(Dialect::Jsog, "jsog"),
    DialectName(Dialect::Jackson, "jackson"),
    DialectName(Dialect::JsonNet, "json-net"),
    DialectName(Dialect::SystemTextJson, "system-text-json"),
    DialectName(Dialect::Ejson, "ejson"),
    DialectName(Dialect::Falcor, "falcor"),
    DialectName(Dialect::Flexjson, "flexjson"),
    DialectName(Dialect::SerdeJson, "serde-json"),
];

pub fn name_of(dialect: Dialect) -> &'static str {
    DIALECTS.iter().find(|name| name.0 == dialect).map_or("", |name| name.1)
}

impl ValueEnum for DialectName {
    fn value_variants<'a>() -> &'a [Self] {
        &DIALECTS
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(self.1.into())
    }
}

impl From<DialectName> for Dialect {
    fn from(name: DialectName) -> Self {
        name.0
    }
}
