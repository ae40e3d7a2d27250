#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| cfg_lsp::internals::fuzz::convert(bytes));
