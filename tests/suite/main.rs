//! All the topics in one binary, which keeps the suite quick to link.

mod article;
mod attributes;
mod compile_errors;
mod compositions;
mod conformance;
mod corpus;
mod deep;
mod dialects;
mod document;
mod errors;
mod evolution;
mod faults;
mod fuzzed;
mod golden;
mod growth;
mod hygiene;
mod layouts;
mod properties;
mod saved_files;
mod shapes;
mod support;
mod times;
mod tools;
mod trait_objects;
mod types;
mod variants;
