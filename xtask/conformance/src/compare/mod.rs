//! Seeded comparisons with the plain loop, bit for bit, on each level. They panic if one fails.

pub mod axes;
mod case;
pub mod halves;
pub mod maps;
pub mod rows;

use half::{bf16, f16};
use num_complex::Complex;

use self::axes::{any_layout, few_columns};
use self::maps::{kronecker, rotations};
use self::rows::beyond_the_caches;
use crate::{Random, for_each_type};

/// A part of [`ALL`], with its name.
pub type Part = (&'static str, fn(&mut Random));

/// Every type, layout and map, in few enough rounds for an emulator. It reaches each short kernel
/// and each kind of step.
pub static ALL: [Part; 7] = [
    ("rows beyond the caches", |random| {
        for_each_type!(beyond_the_caches(random));
        // From 32 MiB on, the last two passes run together.
        rows::long_row::<Complex<f64>>(random, 1 << 21, wht::Ordering::Hadamard);
    }),
    ("rows", |random| rows::every_length(random, 15, 1)),
    ("columns", |random| for_each_type!(few_columns(random, 1 << 12))),
    ("axes and views", |random| (0..40).for_each(|_| for_each_type!(any_layout(random, 1 << 15)))),
    ("rotations", |random| for_each_type!(rotations(random): f32, f64, f16, bf16)),
    ("Kronecker lengths", |random| for_each_type!(kronecker(random): f32, f64, f16, bf16)),
    ("half floats", |_| halves::every_value_and_boundary()),
];

/// Runs one part, and says what it has checked.
pub fn run((what, compare): Part, mut random: Random) -> String {
    compare(&mut random);
    format!("checked: {what} against the plain loop, on {:?}", crate::levels())
}
