//! Conversion of a specification to the input formats of solvers.
