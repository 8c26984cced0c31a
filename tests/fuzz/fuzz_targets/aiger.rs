#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| tlsf_fuzz::circuits::aiger(data));
