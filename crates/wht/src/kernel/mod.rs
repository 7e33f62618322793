//! The loops that touch data, each written once over [`Vector`].
//!
//! Stage `t` is the butterflies at distance `2^t`. The stages always run in ascending order, so
//! every kernel adds up the same tree.
//!
//! Paley order is Hadamard order with the bits of the position reversed. Sequency order is the
//! same reversal after *crossed* stages, in which the sum and the difference change places
//! wherever the position's next lower bit is set.
//! `docs/architecture.md` follows a position's bits through all of that in one table.

pub mod columns;
mod ends;
mod exchange;
pub mod gather;
#[cfg(feature = "alloc")]
pub mod maps;
pub mod network;
pub mod reversal;
pub mod rows;
pub mod signs;
pub mod strided;
pub mod tile;
pub mod transpose;

pub use ends::{Finish, Input, Part, Source};
pub use exchange::REVERSING_STAGES;
pub use signs::Signs;
pub use strided::{Line, Lines, Pass};

use self::ends::fuses_last_signs;
use self::gather::{Gather, RUN};
use self::network::Order;
use self::strided::Blocks;
use crate::simd::{Lane, Real, Target, Vector};
use crate::tuning::{INTEGER_SHORT_ROW_DIVISOR, SCRATCH_LEN};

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
        let short_len = A::SHORT_ROW_BYTES
            / size_of::<T>()
            / if T::Real::IS_FLOAT { 1 } else { INTEGER_SHORT_ROW_DIVISOR };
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

    pub const fn is_leaf(self, bits: u32) -> bool {
        bits <= self.leaf_bits()
    }
}

/// The most stages across vectors in one kernel. With 16 registers that spills, so it is used only
/// where it saves a pass.
pub const MAX_RADIX_BITS: u32 = 4;

/// The kernels of one instruction set that rows and columns share. They take their strides at run
/// time, and the indirect call keeps all above it free of the instruction set.
pub trait SharedKernels<T: Lane>: Sync {
    fn geometry(&self) -> Geometry;
    /// Stages across the vectors of each block of `data`.
    fn pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>);
    /// The same on blocks that have been cut into lines.
    fn pass_on_lines(&self, pass: &Pass, lines: Lines<T>, finish: &Finish<T>);
    /// Up to three top stages of each block of `2^vector_bits` vectors, and their bit reversal.
    fn exchange(&self, order: Order, vector_bits: u32, data: &mut [T]);
    /// Permutes the runs at one corner of a row, given with the shift of its sources.
    fn gather(
        &self,
        gather: &Gather,
        corner: (usize, u16),
        row: &mut GatheredRow<T>,
        buffer: &mut GatherBuffer<T>,
    );
    /// Applies signs to whole vectors.
    fn flip(&self, signs: Signs, data: &mut [T]);
}

type GatheredRow<T> = [[<T as Lane>::Bits; RUN]];
type GatherBuffer<T> = [<T as Lane>::Bits; SCRATCH_LEN];

impl<A: Target, T: Lane> SharedKernels<T> for A {
    fn geometry(&self) -> Geometry {
        const { Geometry::of::<A, T>() }
    }
    fn pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        strided::run::<A::Vector<T>, _>(self.isa(), pass, Blocks(data), finish);
    }
    fn pass_on_lines(&self, pass: &Pass, lines: Lines<T>, finish: &Finish<T>) {
        strided::run::<A::Vector<T>, _>(self.isa(), pass, lines, finish);
    }
    fn exchange(&self, order: Order, vector_bits: u32, data: &mut [T]) {
        exchange::run::<A::Vector<T>>(self.isa(), order, vector_bits, data);
    }
    fn gather(
        &self,
        gather: &Gather,
        corner: (usize, u16),
        row: &mut GatheredRow<T>,
        buffer: &mut GatherBuffer<T>,
    ) {
        gather::run::<A::Vector<T>>(self.isa(), gather, corner, row, buffer);
    }
    fn flip(&self, signs: Signs, data: &mut [T]) {
        signs::flip::<A::Vector<T>>(self.isa(), signs, data);
    }
}
