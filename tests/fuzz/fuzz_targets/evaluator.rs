#![no_main]

use tlsf_fuzz::{properties, run};

libfuzzer_sys::fuzz_target!(|data: &[u8]| run(data, properties::evaluator));
