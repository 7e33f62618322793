//! The loops that touch data, each written once over [`Vector`].
//!
//! Stage `t` is the butterflies at distance `2^t`. The stages always run in ascending order, so
//! every kernel adds up the same tree.
//!
//! Paley order is Hadamard order with the bits of the position reversed. Sequency order is the
//! same reversal after *crossed* stages, in which the sum and the difference change places
//! wherever the position's next lower bit is set. The stages inside a vector are never crossed:
//! the kernel that finally moves the lanes makes up for that.

mod combine;
mod ends;
mod leaf;
mod network;
mod runs;
mod strided;
mod tile;

pub use combine::{Sums, Term};
pub use ends::{Finish, Signs, Source};
pub use leaf::Leaf;
pub use strided::Pass;
pub use tile::Tiles;

use crate::simd::{Isa, Lane, Packed, Single, Vector};

/// The sizes, as powers of two, that an instruction set works in for one type.
#[derive(Clone, Copy)]
pub struct Geometry {
    /// The lanes of a vector.
    pub lane_bits: u32,
    /// The vectors that a kernel can hold without spilling.
    pub radix_bits: u32,
}

/// Half of the registers hold data, and the rest are for signs and for values in flight.
const fn radix_bits<V: Vector>() -> u32 {
    V::REGISTERS.ilog2() - 1
}

/// The kernels of one instruction set. The indirect call keeps all above it free of that choice.
pub trait Kernels<T: Lane>: Sync {
    fn geometry(&self) -> Geometry;
    /// The first `bits` stages of each row, in registers.
    fn leaf(&self, leaf: Leaf, bits: u32, source: &Source<T>, data: &mut [T], finish: &Finish<T>);
    /// Stages across the vectors of each block of `data`.
    fn pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>);
    /// The same on one block that has been cut into its rows.
    #[cfg(feature = "rayon")]
    fn pass_on_rows(&self, pass: &Pass, rows: &mut [&mut [T]], finish: &Finish<T>);
    /// The last stages of each row of `2^bits` elements, and its bit reversal.
    fn tiles(&self, tiles: Tiles, bits: u32, data: &mut [T], finish: &Finish<T>);
    /// Bit reversal of `2^bits` runs of equal length.
    fn reverse_runs(&self, bits: u32, data: &mut [T]);
    /// Copies the run at `at` of each row to the square `strip`.
    fn read_strip(&self, rows: &[&mut [T]], at: usize, strip: &mut [T]);
    /// Copies the square `strip` to the run at `at` of each row.
    fn write_strip(&self, rows: &mut [&mut [T]], at: usize, strip: &[T]);
    /// Sums of signed rows.
    fn combine(&self, sums: &Sums<T>, from: &[T], to: &mut [T]);
}

/// An instruction set, as the vector type that it has for each lane type.
pub trait Target: Sync {
    type Vector<T: Lane>: Vector<Lane = T>;

    fn isa<T: Lane>(&self) -> <Self::Vector<T> as Vector>::Isa;
}

impl<I: Isa> Target for I {
    type Vector<T: Lane> = Packed<I, T>;

    #[inline(always)]
    fn isa<T: Lane>(&self) -> I {
        *self
    }
}

/// The level without vectors.
pub struct Scalar;

impl Target for Scalar {
    type Vector<T: Lane> = Single<T>;

    #[inline(always)]
    fn isa<T: Lane>(&self) {}
}

impl<A: Target, T: Lane> Kernels<T> for A {
    fn geometry(&self) -> Geometry {
        Geometry { lane_bits: A::Vector::<T>::LANE_BITS, radix_bits: radix_bits::<A::Vector<T>>() }
    }
    fn leaf(&self, leaf: Leaf, bits: u32, source: &Source<T>, data: &mut [T], finish: &Finish<T>) {
        leaf::run::<A::Vector<T>>(self.isa(), leaf, bits, source, data, finish);
    }
    fn pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        strided::run::<A::Vector<T>>(self.isa(), pass, strided::Blocks(data), finish);
    }
    #[cfg(feature = "rayon")]
    fn pass_on_rows(&self, pass: &Pass, rows: &mut [&mut [T]], finish: &Finish<T>) {
        strided::run::<A::Vector<T>>(self.isa(), pass, rows, finish);
    }
    fn tiles(&self, tiles: Tiles, bits: u32, data: &mut [T], finish: &Finish<T>) {
        tile::run::<A::Vector<T>>(self.isa(), tiles, bits, data, finish);
    }
    fn reverse_runs(&self, bits: u32, data: &mut [T]) {
        runs::reverse::<A::Vector<T>>(self.isa(), bits, data);
    }
    fn read_strip(&self, rows: &[&mut [T]], at: usize, strip: &mut [T]) {
        runs::read_strip::<A::Vector<T>>(self.isa(), rows, at, strip);
    }
    fn write_strip(&self, rows: &mut [&mut [T]], at: usize, strip: &[T]) {
        runs::write_strip::<A::Vector<T>>(self.isa(), rows, at, strip);
    }
    fn combine(&self, sums: &Sums<T>, from: &[T], to: &mut [T]) {
        combine::run::<A::Vector<T>>(self.isa(), sums, from, to);
    }
}
