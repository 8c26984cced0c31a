//! `tlsf check --logic` and `tlsf trace`.
