//! `tlsf convert`, `tlsf info` and `tlsf syfco`.
