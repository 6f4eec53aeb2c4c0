//! The manual. It begins with the [`guide`].

/// The first definition of a link counts, so these stand in for the file names at the end of each page.
macro_rules! pages {
    ($($page:ident: $summary:literal,)*) => {$(
        #[doc = $summary]
        ///
        /// [behaviour]: crate::manual::behaviour
        /// [guide]: crate::manual::guide
        /// [interop]: crate::manual::interop
        /// [leave-out-what-is-not-data]: crate::manual::guide#leave-out-what-is-not-data
        /// [limits]: crate::manual::format#limits
        /// [models-as-peers-have-them]: crate::manual::interop#models-as-peers-have-them
        /// [pointers]: crate::manual::format#pointers
        /// [reading]: crate::manual::format#reading
        /// [serde_json]: crate::manual::interop#serde_json
        /// [serdes-attributes]: crate::manual::attributes#serdes-attributes
        /// [serdes-forms]: crate::manual::attributes#serdes-forms
        /// [use-other-crates-types]: crate::manual::guide#use-other-crates-types
        /// [views]: crate::manual::behaviour#views
        /// [what-a-schema-says]: crate::manual::behaviour#what-a-schema-says
        /// [what-release-frees]: crate::manual::behaviour#what-release-frees
        /// [write-part-of-a-graph]: crate::manual::guide#write-part-of-a-graph
        ///
        #[doc = include_str!(concat!("../docs/", stringify!($page), ".md"))]
        pub mod $page {}
    )*};
}

pages! {
    guide: "Recipes by task.",
    attributes: "Every `#[graphjson(…)]`.",
    behaviour: "Guarantees, and where they stop.",
    format: "The JSON of each type, the layouts and the limits.",
    interop: "The dialects of other libraries.",
}
