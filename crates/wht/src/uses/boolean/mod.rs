//! Walsh spectra of Boolean functions and S-boxes.
//!
//! Entry `x` of a table is the value at the input whose variable `i` is bit `i` of `x`. The
//! spectrum is that of `(-1)^f`: `W(a) = Σ (-1)^(f(x) ^ a·x)`, in Hadamard order.

mod function;
mod sbox;

pub use function::Spectrum;
pub use sbox::Sbox;

/// The distance to the nearest affine function, from the largest `|W(a)|`.
fn nonlinearity(len: usize, peak: u32) -> u32 {
    (len as u32 - peak) / 2
}
