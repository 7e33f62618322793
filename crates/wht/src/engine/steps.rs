//! What the recipes of rows and of columns are both made of.

use core::fmt;

use wht_algebra::Ordering;
use wht_algebra::internal::Direction;

use crate::kernel::network::{HADAMARD, Order, PALEY, SEQUENCY};
use crate::kernel::{Geometry, MAX_RADIX_BITS};
use crate::tuning::{FAR_BLOCK_BYTES, FAR_PASS_BITS, L1_BLOCK_BYTES};

/// Enough for a length of 2^63.
const MAX_STEPS: usize = 20;

/// One sweep, which does the stages `first..end` on each block of `2^end` positions.
#[derive(Clone, Copy)]
pub struct Step<K> {
    pub kind: K,
    first: u8,
    end: u8,
}

impl<K: Copy> Step<K> {
    pub const fn first(self) -> u32 {
        self.first as u32
    }

    pub const fn end(self) -> u32 {
        self.end as u32
    }

    pub const fn stages(self) -> u32 {
        self.end() - self.first()
    }
}

/// Sweeps that each start where the last has ended.
#[derive(Clone, Copy)]
pub struct Steps<K> {
    len: u8,
    list: [Step<K>; MAX_STEPS],
}

impl<K: Copy> Steps<K> {
    /// An empty list. The unused places of its array hold `any`.
    pub const fn new(any: K) -> Self {
        Self { len: 0, list: [Step { kind: any, first: 0, end: 0 }; MAX_STEPS] }
    }

    pub const fn push(&mut self, kind: K, end: u32) {
        self.list[self.len as usize] = Step { kind, first: self.done() as u8, end: end as u8 };
        self.len += 1;
    }

    /// The stages so far.
    pub const fn done(&self) -> u32 {
        if let Some(step) = self.all().last() { step.end() } else { 0 }
    }

    pub const fn all(&self) -> &[Step<K>] {
        self.list.split_at(self.len as usize).0
    }
}

impl<K: fmt::Display> fmt::Display for Step<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.first == self.end {
            true => self.kind.fmt(f),
            false => write!(f, "{} {}..{}", self.kind, self.first, self.end),
        }
    }
}

/// The permutation that no stage can fuse.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reorder {
    None,
    /// Kaczmarz's `q` before the stages, as in its inverse.
    OctavesFirst,
    OctavesLast,
    /// The permutation of a linear ordering, after the stages.
    Gather,
}

impl Reorder {
    #[inline]
    pub fn of(ordering: &Ordering, direction: Direction, bits: u32) -> Self {
        match (ordering, direction) {
            (Ordering::Linear(_), _) => Self::Gather,
            (Ordering::Kaczmarz, Direction::Forward) if bits > 2 => Self::OctavesLast,
            (Ordering::Kaczmarz, Direction::Inverse) if bits > 2 => Self::OctavesFirst,
            _ => Self::None,
        }
    }
}

/// The order in which the stages leave their results. Up to length 2, all are the same.
#[inline]
pub fn order_of_stages(ordering: &Ordering, bits: u32) -> Order {
    match ordering {
        Ordering::Sequency if bits > 1 => SEQUENCY,
        Ordering::Paley | Ordering::Kaczmarz if bits > 1 => PALEY,
        _ => HADAMARD,
    }
}

/// The stages of the last pass on a block of `2^block_bits` bytes that has `left` to go.
pub const fn last_pass(left: u32, block_bits: u32, geometry: Geometry) -> u32 {
    let is_in_memory = block_bits >= FAR_BLOCK_BYTES.ilog2();
    let is_outside_l1 = block_bits > L1_BLOCK_BYTES.ilog2();
    let fits_one_kernel =
        left < MAX_RADIX_BITS || left == MAX_RADIX_BITS && geometry.has_optional_kernels;
    let would_leave_one_stage = left == geometry.radix_bits + 1;
    let stages = match () {
        _ if is_in_memory => 2 * FAR_PASS_BITS,
        _ if is_outside_l1 => FAR_PASS_BITS,
        _ if fits_one_kernel => left,
        _ if would_leave_one_stage => left.div_ceil(2),
        _ => geometry.radix_bits,
    };
    if stages < left { stages } else { left }
}
