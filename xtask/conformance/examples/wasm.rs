//! The report for a WebAssembly host, which has no standard output.

use std::sync::LazyLock;

static REPORT: LazyLock<String> = LazyLock::new(|| {
    wht_conformance::report(wht::SimdLevel::Avx512).unwrap_or_else(|error| error.to_string())
});

/// One byte of the report, or 0 after its end.
#[unsafe(no_mangle)]
pub extern "C" fn report_byte(at: usize) -> u8 {
    REPORT.as_bytes().get(at).copied().unwrap_or(0)
}
