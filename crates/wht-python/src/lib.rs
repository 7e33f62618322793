//! The extension module `wht._core`. The package's Python code prepares arrays for it.

mod arrays;
mod errors;
mod helpers;
mod options;
mod plans;
mod quick;
mod row_maps;
mod threads;

// The record of the arrays in use relies on the GIL.
#[pyo3::pymodule(gil_used = true)]
mod _core {
    #[pymodule_export]
    use crate::{
        arrays::is_usable,
        helpers::{Sbox, Spectrum, matrix, xor_convolve, xor_convolve_mod},
        options::order_name,
        plans::{Plan, transform_axes},
        quick::quick,
        row_maps::RowMap,
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "it is Python's name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
