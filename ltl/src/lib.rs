//! LTL formulas and expanded specifications: their semantics, their traces, and how they are
//! written for other tools.
//!
//! This crate knows nothing of source text. It carries the origin of each conjunct, and hands it
//! back with whatever it has to say about that conjunct.

pub mod arithmetic;
pub mod basic;
pub mod component;
pub mod export;
pub mod formula;
pub mod gr;
mod horizon;
pub mod objection;
pub mod quotation;
#[cfg(any(test, feature = "random"))]
pub mod random;
pub mod semantics;
pub mod specification;
pub mod trace;
pub mod transform;
pub mod wording;
