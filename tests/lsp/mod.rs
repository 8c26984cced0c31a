//! The server over stdio, by editor feature.

mod annotations;
mod arbiter;
mod code_actions;
mod comparison;
mod completion;
mod counter;
mod export;
mod formatting;
mod hover;
mod logic;
mod modules;
mod navigation;
mod preview;
mod protocol;
mod realizability;
mod scenarios;
mod searches;
mod settings;
