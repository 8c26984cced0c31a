//! `tlsf fmt`, and formatting over stdio.
