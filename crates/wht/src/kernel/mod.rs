//! The loops that touch data, each written once over [`Vector`].
//!
//! Stage `t` is the butterflies at distance `2^t`. The stages always run in ascending order, so
//! every kernel adds up the same tree.
//!
//! Paley order is Hadamard order with the bits of the position reversed. Sequency order is the
//! same reversal after *crossed* stages, in which the sum and the difference change places
//! wherever the position's next lower bit is set. In a row, the stages inside a vector are never
//! crossed: the kernel that finally moves the lanes makes up for that.

#[cfg(feature = "alloc")]
#[path = "maps/combine.rs"]
pub mod combine;
#[cfg(feature = "half")]
#[path = "rows/convert.rs"]
pub mod convert;
mod ends;
mod exchange;
pub mod gather;
#[cfg(feature = "alloc")]
#[path = "maps/kac.rs"]
pub mod kac;
#[path = "rows/leaf.rs"]
pub mod leaf;
#[path = "columns/narrow.rs"]
mod narrow;
pub mod network;
#[cfg(feature = "alloc")]
#[path = "maps/pick.rs"]
pub mod pick;
#[path = "reversal.rs"]
pub mod runs;
#[path = "rows/scatter.rs"]
pub mod scatter;
mod signs;
pub mod strided;
pub mod tile;

pub use ends::{Finish, Input, Part, Source};
pub use narrow::{ACROSS_BITS, Narrow};
pub use signs::Signs;
pub use strided::{Line, Lines, Pass};

use self::ends::fuses_last_signs;
use self::gather::{Gather, RUN};
use self::strided::Blocks;
use crate::simd::{Erased, Lane, Real, Target, Vector};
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    /// The bytes of an element.
    pub size_bits: u32,
    /// The lanes of a vector.
    pub lane_bits: u32,
    /// The vectors that a kernel can hold without spilling: half of the registers.
    pub radix_bits: u32,
    /// The longest row that has a kernel of its own.
    pub short_bits: u32,
    /// See [`Target::HAS_OPTIONAL_KERNELS`].
    pub has_optional_kernels: bool,
    /// Whether the last step of a row can apply signs.
    pub fuses_signs: bool,
}

impl Geometry {
    pub const fn of<A: Target, T: Lane>() -> Self {
        let (size_bits, lane_bits) = (size_of::<T>().ilog2(), A::Vector::<T>::LANE_BITS);
        let radix_bits = A::Vector::<T>::REGISTERS.ilog2() - 1;
        // Integers are seldom transformed a row a call, and get fewer kernels.
        let short_len = A::SHORT_ROW_BYTES / size_of::<T>() / if T::Real::IS_FLOAT { 1 } else { 8 };
        let short_bits = (short_len | 1 << (lane_bits + radix_bits)).ilog2();
        Self {
            size_bits,
            lane_bits,
            radix_bits,
            short_bits,
            has_optional_kernels: A::HAS_OPTIONAL_KERNELS,
            fuses_signs: fuses_last_signs::<A::Vector<T>>(),
        }
    }

    /// The longest row that fits the registers.
    pub const fn leaf_bits(self) -> u32 {
        self.lane_bits + self.radix_bits
    }
}

/// The most stages across vectors in one kernel. With 16 registers that spills, so it is used only
/// where it saves a pass.
pub const MAX_RADIX_BITS: u32 = 4;

/// The kernels of one instruction set that take their strides at run time. The indirect call keeps
/// all above it free of the instruction set.
pub trait Kernels<T: Lane>: Sync {
    fn geometry(&self) -> Geometry;
    /// Stages across the vectors of each block of `data`.
    fn pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>);
    /// The same on blocks that have been cut into lines.
    fn pass_on_lines(&self, pass: &Pass, lines: Lines<T>, finish: &Finish<T>);
    /// All stages of each block of 4, 8 or 16 rows, with their results in sequency order.
    fn sequency_pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>);
    /// The first stages of fewer columns than a vector has lanes.
    fn lanes(&self, pass: Narrow, data: &mut [T], finish: &Finish<T>);
    /// Stages on more columns than that, which do not fill their last vector.
    fn overlapped(&self, pass: Narrow, data: &mut [T], finish: &Finish<T>);
    /// The top three stages of each block of vectors, and their bit reversal, out of place.
    fn scatter(&self, crossed: bool, block: usize, from: &[T], to: &mut [T]);
    /// The same in place, on each block of `2^vector_bits` vectors.
    fn exchange(&self, reversal: Reversal, vector_bits: u32, data: &mut [T]);
    /// The top stages of each row, and the exchange of its top bits with its lanes.
    fn tiles(&self, reversal: Reversal, pass: &Pass, data: &mut [T], finish: &Finish<T>);
    /// The same on one row that has been cut by its top bits.
    fn tiles_on_lines(&self, reversal: Reversal, pass: &Pass, lines: Lines<T>, finish: &Finish<T>);
    /// Tiles on a power of two of columns that is less than the lanes.
    fn column_tiles(&self, reversal: Reversal, pass: &Pass, data: &mut [T], finish: &Finish<T>);
    /// Bit reversal of each `2^bits` runs of `inner` elements.
    fn reverse_runs(&self, bits: u32, inner: usize, data: &mut [T]);
    /// Exchanges two runs of one length.
    #[cfg(feature = "ndarray")]
    fn swap(&self, a: &mut [T], b: &mut [T]);
    /// Permutes the runs at one corner of a row, given with the shift of its sources.
    fn gather(
        &self,
        gather: &Gather,
        corner: (usize, u16),
        row: &mut [[T::Bits; RUN]],
        buffer: &mut [T::Bits; SCRATCH_LEN],
    );
    /// Applies signs to whole vectors.
    fn flip(&self, signs: Signs, data: &mut [T]);
}

impl<T: Lane> Erased for dyn Kernels<T> {
    fn erase<A: Target>(target: &A) -> &Self {
        target
    }
}

impl<A: Target, T: Lane> Kernels<T> for A {
    fn geometry(&self) -> Geometry {
        const { Geometry::of::<A, T>() }
    }
    fn pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        strided::run::<A::Vector<T>, _>(self.isa(), pass, Blocks(data), finish);
    }
    fn pass_on_lines(&self, pass: &Pass, lines: Lines<T>, finish: &Finish<T>) {
        strided::run::<A::Vector<T>, _>(self.isa(), pass, lines, finish);
    }
    fn sequency_pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        if const { A::Vector::<T>::LANES > 1 } {
            strided::run_in_sequency_order::<A::Vector<T>>(self.isa(), pass, data, finish);
        } else {
            unreachable!("only vectors have this pass");
        }
    }
    fn lanes(&self, pass: Narrow, data: &mut [T], finish: &Finish<T>) {
        if const { A::Vector::<T>::LANES > 2 } {
            narrow::lanes::<A::Vector<T>>(self.isa(), pass, data, finish);
        } else {
            unreachable!("so few lanes have no narrow columns");
        }
    }
    fn overlapped(&self, pass: Narrow, data: &mut [T], finish: &Finish<T>) {
        if const { A::Vector::<T>::LANES > 1 } {
            narrow::overlapped::<A::Vector<T>>(self.isa(), pass, data, finish);
        } else {
            unreachable!("so few lanes have no narrow columns");
        }
    }
    fn scatter(&self, crossed: bool, block: usize, from: &[T], to: &mut [T]) {
        scatter::run::<A::Vector<T>>(self.isa(), crossed, block, from, to);
    }
    fn exchange(&self, reversal: Reversal, vector_bits: u32, data: &mut [T]) {
        exchange::run::<A::Vector<T>>(self.isa(), reversal, vector_bits, data);
    }
    fn tiles(&self, reversal: Reversal, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        tile::run::<A::Vector<T>, _>(self.isa(), reversal, pass, Blocks(data), finish);
    }
    fn tiles_on_lines(&self, reversal: Reversal, pass: &Pass, lines: Lines<T>, finish: &Finish<T>) {
        tile::run::<A::Vector<T>, _>(self.isa(), reversal, pass, lines, finish);
    }
    fn column_tiles(&self, reversal: Reversal, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        tile::run_on_columns::<A::Vector<T>>(self.isa(), reversal, pass, data, finish);
    }
    fn reverse_runs(&self, bits: u32, inner: usize, data: &mut [T]) {
        runs::reverse::<A::Vector<T>>(self.isa(), bits, inner, data);
    }
    #[cfg(feature = "ndarray")]
    fn swap(&self, a: &mut [T], b: &mut [T]) {
        A::Vector::<T>::run(
            self.isa(),
            #[cfg_attr(optimised, inline(always))]
            move || a.swap_with_slice(b),
        );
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
    fn flip(&self, signs: Signs, data: &mut [T]) {
        signs::flip::<A::Vector<T>>(self.isa(), signs, data);
    }
}
