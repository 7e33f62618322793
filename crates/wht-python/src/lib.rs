//! The extension module `wht._core`. The package's Python code turns arguments into arrays for it.

mod any_map;
mod apply;
mod arrays;
mod errors;
mod helpers;
mod options;
mod plans;
mod row_maps;
mod turns;
mod types;
mod workers;

// The record of the arrays in use relies on the GIL.
#[pyo3::pymodule(gil_used = true)]
mod _core {
    #[pymodule_export]
    use crate::{
        apply::{in_place, store},
        helpers::{Sbox, Spectrum, matrix, xor_convolve, xor_convolve_mod},
        options::order_name,
        plans::{check_length, transform, transform_axes, transform_memory},
        row_maps::RowMap,
        turns::forget_threads,
        types::result_type,
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "it is Python's name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
