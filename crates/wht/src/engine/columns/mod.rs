//! The transform of columns: blocks in which each position is a run of `count` elements.

mod follow;
#[cfg(feature = "ndarray")]
mod lines;
mod recipe;

use super::rows::Rows;
use super::{Engine, Job, Layout};
use crate::kernel::columns::narrow::{self, Narrow};
use crate::kernel::columns::runs;
use crate::kernel::{Finish, Pass, SharedKernels, strided, tile};
use crate::simd::{Backend, Lane, Target, Vector, erased};

pub(super) struct Columns<'a, T> {
    engine: Engine<'a, T>,
    kernels: &'a dyn ColumnKernels<T>,
    count: usize,
}

impl<'a, T: Lane> Columns<'a, T> {
    pub fn new(backend: &'a Backend, parallel: bool, count: usize) -> Self {
        let kernels: &dyn ColumnKernels<T> = backend.kernels();
        Self { engine: Engine::new(kernels, parallel), kernels, count }
    }
}

/// Lends the layout of so many columns. A single one is a row.
#[inline]
pub(super) fn with_layout<T: Lane, R>(
    job: &Job<T>,
    count: usize,
    work: impl FnOnce(&dyn Layout<T>) -> R,
) -> R {
    match count {
        1 => work(&Rows::new(job.backend, job.parallel)),
        _ => work(&Columns::new(job.backend, job.parallel, count)),
    }
}

/// The kernels of one instruction set for columns. The recipe's `ColumnStep` says what each does.
trait ColumnKernels<T: Lane>: SharedKernels<T> {
    fn lanes(&self, pass: Narrow, data: &mut [T], finish: &Finish<T>);
    fn overlapped(&self, pass: Narrow, data: &mut [T], finish: &Finish<T>);
    fn sequency_pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>);
    fn tiles(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>);
    fn reverse(&self, bits: u32, count: usize, data: &mut [T]);
    /// Exchanges two runs of one length.
    #[cfg(feature = "ndarray")]
    fn swap(&self, a: &mut [T], b: &mut [T]);
}

erased!(ColumnKernels<T: Lane>);

/// Keeps a kernel from being compiled for vectors that no recipe gives it.
macro_rules! with_lanes_over {
    ($least:literal, $kernel:expr) => {
        if const { A::Vector::<T>::LANES > $least } {
            $kernel
        } else {
            unreachable!("too few lanes")
        }
    };
}

impl<A: Target, T: Lane> ColumnKernels<T> for A {
    fn lanes(&self, pass: Narrow, data: &mut [T], finish: &Finish<T>) {
        with_lanes_over!(2, narrow::lanes::<A::Vector<T>>(self.isa(), pass, data, finish));
    }
    fn overlapped(&self, pass: Narrow, data: &mut [T], finish: &Finish<T>) {
        with_lanes_over!(1, narrow::overlapped::<A::Vector<T>>(self.isa(), pass, data, finish));
    }
    fn sequency_pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        with_lanes_over!(
            1,
            strided::run_in_sequency_order::<A::Vector<T>>(self.isa(), pass, data, finish)
        );
    }
    fn tiles(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        tile::run_on_columns::<A::Vector<T>>(self.isa(), pass, data, finish);
    }
    fn reverse(&self, bits: u32, count: usize, data: &mut [T]) {
        runs::reverse::<A::Vector<T>>(self.isa(), bits, count, data);
    }
    #[cfg(feature = "ndarray")]
    fn swap(&self, a: &mut [T], b: &mut [T]) {
        crate::simd::with_features!(A::Vector<T>, self.isa(), a.swap_with_slice(b));
    }
}
