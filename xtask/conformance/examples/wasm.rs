//! The checks for a WebAssembly host, which has no standard output.

use std::sync::Mutex;

use wht_conformance::{Random, best_level, compare, report};

/// What the last call had to say, or its panic.
static OUTPUT: Mutex<String> = Mutex::new(String::new());

fn with_output(work: impl FnOnce() -> String) {
    std::panic::set_hook(Box::new(|panic| *OUTPUT.lock().unwrap() = panic.to_string()));
    let output = work();
    *OUTPUT.lock().unwrap() = output;
}

/// Works out the digests.
#[unsafe(no_mangle)]
pub extern "C" fn digests() {
    with_output(|| report(best_level()).unwrap());
}

/// Runs the comparisons.
#[unsafe(no_mangle)]
pub extern "C" fn compare(seed: u64) {
    with_output(|| compare::ALL.map(|part| compare::run(part, Random(seed)) + "\n").concat());
}

/// One byte of the output, or 0 after its end.
#[unsafe(no_mangle)]
pub extern "C" fn output_byte(at: usize) -> u8 {
    OUTPUT.lock().unwrap().as_bytes().get(at).copied().unwrap_or(0)
}
