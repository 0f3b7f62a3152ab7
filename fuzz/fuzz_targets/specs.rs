//! Method specs, as `-m` takes them.
#![no_main]

libfuzzer_sys::fuzz_target!(|spec: &str| {
    if let Err(error) = spec.parse::<homerange::Method>() {
        assert!(!error.to_string().is_empty());
    }
});
