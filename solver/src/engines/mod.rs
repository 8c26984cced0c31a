//! Libraries for BDDs and SAT, wrapped so that they spend a budget.

pub mod bdd;
pub mod gates;
pub mod sat;
