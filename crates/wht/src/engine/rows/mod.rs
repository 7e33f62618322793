//! The transform of rows, whose elements lie together.

mod follow;
#[cfg(feature = "half")]
pub(super) mod half_floats;
mod permute;
mod recipe;
mod short;
mod tiles;

pub use recipe::Recipe;
pub use short::{BareKernel, ShortKernel};

use super::Engine;
use crate::kernel::network::Order;
use crate::kernel::rows::scatter;
use crate::kernel::strided::Blocks;
use crate::kernel::{Finish, Lines, Pass, SharedKernels, tile};
use crate::simd::{Backend, Lane, Target, erased};

pub(super) struct Rows<'a, T> {
    engine: Engine<'a, T>,
    kernels: &'a dyn RowKernels<T>,
}

impl<'a, T: Lane> Rows<'a, T> {
    pub fn new(backend: &'a Backend, parallel: bool) -> Self {
        let kernels: &dyn RowKernels<T> = backend.kernels();
        Self { engine: Engine::new(kernels, parallel), kernels }
    }
}

/// The kernels of one instruction set for rows.
pub(super) trait RowKernels<T: Lane>: SharedKernels<T> {
    /// The kernel that does a whole row of `2^bits`, if there is one.
    fn short(&self, order: Order, bits: u32) -> Option<&'static ShortKernel<T>>;
    /// The top three stages of each block of vectors, and their bit reversal, out of place.
    fn scatter(&self, order: Order, block: usize, from: &[T], to: &mut [T]);
    /// The top stages of each row, and the exchange of its top bits with its lanes.
    fn tiles(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>);
    /// The same on one row that has been cut by its top bits.
    fn tiles_on_lines(&self, pass: &Pass, lines: Lines<T>, finish: &Finish<T>);
}

erased!(RowKernels<T: Lane>);

impl<A: Target, T: Lane> RowKernels<T> for A {
    fn short(&self, order: Order, bits: u32) -> Option<&'static ShortKernel<T>> {
        short::find::<A, T>(order, bits)
    }
    fn scatter(&self, order: Order, block: usize, from: &[T], to: &mut [T]) {
        scatter::run::<A::Vector<T>>(self.isa(), order, block, from, to);
    }
    fn tiles(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        tile::run::<A::Vector<T>, _>(self.isa(), pass, Blocks(data), finish);
    }
    fn tiles_on_lines(&self, pass: &Pass, lines: Lines<T>, finish: &Finish<T>) {
        tile::run::<A::Vector<T>, _>(self.isa(), pass, lines, finish);
    }
}
