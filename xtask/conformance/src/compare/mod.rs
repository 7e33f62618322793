//! Seeded comparisons with the plain loop, bit for bit, on each level. They panic if one fails.

mod case;
mod forms;
pub mod halves;
mod maps;
mod plans;
mod specifications;
mod sweeps;

use num_complex::Complex;
pub use sweeps::*;

use crate::{Random, for_each_type};

/// A part of [`ALL`], with its name.
pub type Part = (&'static str, fn(&mut Random));

/// What the tuned sizes take for data beyond the caches, and what the small ones do.
const LARGE_BYTES: usize = if cfg!(wht_small_sizes) { 512 << 10 } else { 4 << 20 };

/// Every type, map and form of call, in few enough rounds for an emulator. It reaches each short
/// kernel and each kind of step.
pub static ALL: [Part; 8] = [
    ("data beyond the caches", |random| {
        for_each_type!(long_rows(random, LARGE_BYTES));
        large_batches::<f64>(random, LARGE_BYTES);
        // From eight times that on, the last two passes run together.
        long_row::<Complex<f64>>(random, LARGE_BYTES / 2, wht::Ordering::Hadamard);
    }),
    ("rows", |random| every_length(random, 15, 1)),
    ("columns", |random| for_each_type!(few_columns(random, 1 << 12))),
    ("every map in every form", |random| {
        for _ in 0..20 {
            for_each_type!(every_form(random, 1 << 14));
            for_each_type!(several_axes(random));
        }
    }),
    ("rotations", |random| for_each_type!(every_width(random): f32, f64)),
    ("Kronecker lengths", |random| for_each_type!(every_block(random): f32, f64)),
    ("columns of blocks", |random| for_each_type!(packed_columns(random): f32, f64)),
    ("half floats", |_| halves::every_value_and_boundary()),
];

/// Runs one part, and says what it has checked.
pub fn run((what, compare): Part, mut random: Random) -> String {
    compare(&mut random);
    format!("checked: {what} against the plain loop, on {:?}", crate::levels())
}
