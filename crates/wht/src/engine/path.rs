//! The choice of path for a row, as plain data.

use core::fmt;

use wht_algebra::Ordering;

use crate::kernel::Geometry;
use crate::tuning::DIRECT_TILE_BYTES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// The whole row stays in registers.
    Unrolled,
    /// Leaves, then passes over cache-sized blocks.
    Passes,
    /// The same, with the bit reversal in the last pass.
    Tiles,
    /// The same, with the last stages and the bit reversal on strips in a stack buffer.
    Strips,
}

impl Path {
    /// The path of the stages. Kaczmarz and linear orderings add a permutation to it.
    pub fn of<T>(ordering: &Ordering, bits: u32, geometry: Geometry) -> Self {
        match ordering {
            Ordering::Paley | Ordering::Sequency | Ordering::Kaczmarz => {
                Self::reversing::<T>(bits, geometry)
            }
            _ if bits <= geometry.lane_bits + geometry.radix_bits => Self::Unrolled,
            _ => Self::Passes,
        }
    }

    #[inline]
    pub(super) fn reversing<T>(bits: u32, geometry: Geometry) -> Self {
        if bits <= geometry.lane_bits + geometry.radix_bits {
            Self::Unrolled
        } else if bits <= (DIRECT_TILE_BYTES / size_of::<T>()).ilog2() {
            Self::Tiles
        } else {
            Self::Strips
        }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unrolled => "unrolled path",
            Self::Passes => "generic path",
            Self::Tiles => "generic path, reordered by tiles",
            Self::Strips => "generic path, reordered by strips",
        })
    }
}
