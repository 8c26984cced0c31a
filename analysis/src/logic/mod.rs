//! Satisfiability of a specification, and traces that show it.
