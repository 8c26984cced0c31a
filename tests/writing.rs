//! Completion, signature help and code actions over stdio.
