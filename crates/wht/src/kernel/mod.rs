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
mod exchange;
pub mod gather;
mod leaf;
mod network;
mod runs;
mod signs;
mod strided;
mod tile;

pub use combine::Sums;
#[cfg(feature = "alloc")]
pub use combine::Term;
pub use ends::{Finish, Source, fuses_last_signs};
pub use exchange::stages as exchange_stages;
pub use leaf::Leaf;
pub use signs::Signs;
pub use strided::Pass;

use self::gather::{Gather, RUN};
use crate::simd::{Isa, Lane, Packed, Single, Vector};
use crate::tuning::SCRATCH_LEN;

/// The stages that a bit reversal is fused with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reversal {
    /// None.
    Plain,
    Paley,
    Sequency,
}

/// The sizes, as powers of two, that an instruction set works in for one type.
#[derive(Clone, Copy)]
pub struct Geometry {
    /// The lanes of a vector.
    pub lane_bits: u32,
    /// The vectors that a kernel can hold without spilling.
    pub radix_bits: u32,
}

/// The most stages across vectors in one kernel. With 16 registers that spills, so it is used only
/// where it saves a pass.
pub const MAX_RADIX_BITS: u32 = 4;

/// Half of the registers hold data, and the rest are for signs and for values in flight.
const fn radix_bits<V: Vector>() -> u32 {
    V::REGISTERS.ilog2() - 1
}

/// The kernels of one instruction set. The indirect call keeps all above it free of that choice.
pub trait Kernels<T: Lane>: Sync {
    /// The first `bits` stages of each row, in registers.
    fn leaf(&self, leaf: Leaf, bits: u32, source: &Source<T>, data: &mut [T], finish: &Finish<T>);
    /// Stages across the vectors of each block of `data`.
    fn pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>);
    /// The same on one block that has been cut into its rows.
    fn pass_on_rows(&self, pass: &Pass, rows: &mut [&mut [T]], finish: &Finish<T>);
    /// The top stages of each block of `2^vector_bits` vectors, and their bit reversal.
    fn exchange(&self, reversal: Reversal, vector_bits: u32, data: &mut [T]);
    /// The top stages of each row, and the exchange of its top bits with its lanes.
    fn tiles(&self, reversal: Reversal, pass: &Pass, data: &mut [T], finish: &Finish<T>);
    /// The same on one row that has been cut by its top bits.
    fn tiles_on_rows(
        &self,
        reversal: Reversal,
        pass: &Pass,
        rows: &mut [&mut [T]],
        finish: &Finish<T>,
    );
    /// Bit reversal of `2^bits` runs of equal length.
    fn reverse_runs(&self, bits: u32, data: &mut [T]);
    /// Permutes the runs at one corner of a row, given with the shift of its sources.
    fn gather(
        &self,
        gather: &Gather,
        corner: (usize, u16),
        row: &mut [[T::Bits; RUN]],
        buffer: &mut [T::Bits; SCRATCH_LEN],
    );
    /// Sums of signed rows.
    fn combine(&self, sums: &Sums<T>, from: &[T], to: &mut [T]);
}

/// An instruction set, as the vector type that it has for each lane type.
pub trait Target: Sync + Sized {
    type Vector<T: Lane>: Vector<Lane = T>;

    fn isa<T: Lane>(&self) -> <Self::Vector<T> as Vector>::Isa;

    #[inline]
    fn kernels<T: Lane>(&self) -> (&dyn Kernels<T>, Geometry) {
        let (lane_bits, radix_bits) =
            (Self::Vector::<T>::LANE_BITS, radix_bits::<Self::Vector<T>>());
        (self, Geometry { lane_bits, radix_bits })
    }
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
    fn leaf(&self, leaf: Leaf, bits: u32, source: &Source<T>, data: &mut [T], finish: &Finish<T>) {
        leaf::run::<A::Vector<T>>(self.isa(), leaf, bits, source, data, finish);
    }
    fn pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        strided::run::<A::Vector<T>, _>(self.isa(), pass, strided::Blocks(data), finish);
    }
    fn pass_on_rows(&self, pass: &Pass, rows: &mut [&mut [T]], finish: &Finish<T>) {
        strided::run::<A::Vector<T>, _>(self.isa(), pass, rows, finish);
    }
    fn exchange(&self, reversal: Reversal, vector_bits: u32, data: &mut [T]) {
        exchange::run::<A::Vector<T>>(self.isa(), reversal, vector_bits, data);
    }
    fn tiles(&self, reversal: Reversal, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        tile::run::<A::Vector<T>>(self.isa(), reversal, pass, strided::Blocks(data), finish);
    }
    fn tiles_on_rows(
        &self,
        reversal: Reversal,
        pass: &Pass,
        rows: &mut [&mut [T]],
        finish: &Finish<T>,
    ) {
        tile::run::<A::Vector<T>>(self.isa(), reversal, pass, rows, finish);
    }
    fn reverse_runs(&self, bits: u32, data: &mut [T]) {
        runs::reverse::<A::Vector<T>>(self.isa(), bits, data);
    }
    fn gather(
        &self,
        gather: &Gather,
        corner: (usize, u16),
        row: &mut [[T::Bits; RUN]],
        buffer: &mut [T::Bits; SCRATCH_LEN],
    ) {
        gather::run::<A::Vector<T>>(self.isa(), gather, corner, row, buffer);
    }
    fn combine(&self, sums: &Sums<T>, from: &[T], to: &mut [T]) {
        combine::run::<A::Vector<T>>(self.isa(), sums, from, to);
    }
}
