//! The choice of path for a row, as plain data.

use core::fmt;

use wht_algebra::Ordering;

use crate::kernel::Geometry;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// The whole row stays in registers.
    Unrolled,
    /// Leaves, then passes over cache-sized blocks.
    Passes,
    /// The same, with the bit reversal in the last two of them.
    ReversingPasses,
}

impl Path {
    /// The path of the stages. Kaczmarz and linear orderings add a permutation to it.
    #[inline]
    pub fn of(ordering: &Ordering, bits: u32, geometry: Geometry) -> Self {
        match ordering {
            _ if bits <= geometry.lane_bits + geometry.radix_bits => Self::Unrolled,
            Ordering::Paley | Ordering::Sequency | Ordering::Kaczmarz => Self::ReversingPasses,
            _ => Self::Passes,
        }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unrolled => "unrolled path",
            Self::Passes => "generic path",
            Self::ReversingPasses => "generic path with fused reordering",
        })
    }
}
