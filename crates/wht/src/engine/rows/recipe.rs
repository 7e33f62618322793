//! The choices for the transform of a row, as a plain value that lists its sweeps over the data.

use core::fmt;

use wht_algebra::Ordering;
use wht_algebra::internal::Direction;

use crate::engine::steps::{Reorder, Steps, last_pass, order_of_stages};
use crate::kernel::network::{
    CROSSED, HADAMARD, Order, PALEY, PALEY_VECTORS, SEQUENCY, SEQUENCY_VECTORS, unreversed,
};
use crate::kernel::{Geometry, MAX_RADIX_BITS, REVERSING_STAGES};
use crate::tuning::{
    BUFFERED_TILES_FROM_BYTES, CACHE_LINE_BYTES, FAR_PASS_BITS, PREFETCH_FROM_BYTES, SCATTER_BYTES,
    SMALL_ROW_LEN, SMALL_SCRATCH_BYTES,
};

/// The kind of a sweep. `docs/architecture.md` has a picture of the main ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowStep {
    /// The first stages, in registers. It leaves its results in this order.
    Leaf(Order),
    /// Stages across vectors.
    Pass,
    /// A pass that also reverses the order of its vectors. The earlier steps run in a buffer.
    Scatter,
    /// The same in place.
    Exchange,
    /// The last stages, and the part of the bit reversal that moves lanes.
    Tiles,
    /// Tiles on data that is outside the caches.
    FarTiles,
    /// Tiles with more lines than the cache has ways, a few at a time in a buffer. On i16 with
    /// AVX2, a row of 2^15 or 2^16 is 1.4 times as fast for it.
    BufferedTiles,
}

/// The first steps, which are one call into the kernel for this order and length.
#[derive(Clone, Copy)]
pub struct Head {
    pub order: Order,
    pub bits: u8,
    pub steps: u8,
}

#[derive(Clone, Copy)]
pub struct Recipe {
    /// Where the steps leave their results.
    pub order: Order,
    pub head: Head,
    pub steps: Steps<RowStep>,
    pub reorder: Reorder,
}

impl Recipe {
    pub fn new(ordering: &Ordering, direction: Direction, bits: u32, geometry: Geometry) -> Self {
        let reorder = Reorder::of(ordering, direction, bits);
        Self { reorder, ..Self::in_order(order_of_stages(ordering, bits), bits, geometry) }
    }

    pub const fn in_order(order: Order, bits: u32, geometry: Geometry) -> Self {
        let (head, steps) = (Head { order, bits: 0, steps: 0 }, Steps::new(RowStep::Pass));
        let mut recipe = Self { order, head, steps, reorder: Reorder::None };
        match order {
            HADAMARD | CROSSED => recipe.stages(bits, geometry),
            PALEY | SEQUENCY if !geometry.is_leaf(bits) => recipe.reversal(bits, geometry),
            _ => recipe.steps.push(RowStep::Leaf(order), bits),
        }
        recipe.mark_head(order, geometry);
        recipe
    }

    /// The stages up to `end`, in place.
    const fn stages(&mut self, end: u32, geometry: Geometry) {
        if geometry.is_leaf(end) {
            self.steps.push(RowStep::Leaf(unreversed(self.order)), end);
        } else {
            self.stages(end - last_pass_after_leaf(end, geometry), geometry);
            self.steps.push(RowStep::Pass, end);
        }
        self.mark_head(unreversed(self.order), geometry);
    }

    /// Paley or sequency order. Each part of the row that shares the top bits gets its stages and
    /// has its vectors reversed while it is in cache. The tiles do the rest.
    const fn reversal(&mut self, bits: u32, geometry: Geometry) {
        let Geometry { size_bits, lane_bits, radix_bits, .. } = geometry;
        let (part_bits, vector_bits) = (bits - lane_bits, bits - 2 * lane_bits);
        if vector_bits <= radix_bits {
            let order = match (vector_bits, self.order) {
                (0, _) => HADAMARD,
                (1, order) => unreversed(order),
                (_, PALEY) => PALEY_VECTORS,
                _ => SEQUENCY_VECTORS,
            };
            self.steps.push(RowStep::Leaf(order), part_bits);
            self.mark_head(order, geometry);
        } else {
            self.stages(part_bits - REVERSING_STAGES, geometry);
            // On a short row the buffer may nest in another, and both must fit a small stack.
            // A row that is one kernel always scatters.
            let is_tight = bits <= SMALL_ROW_LEN.ilog2() && bits > geometry.short_bits;
            let room = if is_tight { SMALL_SCRATCH_BYTES / 2 } else { SCATTER_BYTES };
            let is_buffered = part_bits + size_bits <= room.ilog2();
            self.steps
                .push(if is_buffered { RowStep::Scatter } else { RowStep::Exchange }, part_bits);
        }
        self.steps.push(tiles(bits, geometry), bits);
    }

    /// Makes the steps so far the head, if there is a kernel for them.
    const fn mark_head(&mut self, order: Order, geometry: Geometry) {
        let bits = self.steps.done();
        if has_kernel(order, bits, geometry) {
            self.head = Head { order, bits: bits as u8, steps: self.steps.all().len() as u8 };
        }
    }
}

/// The stages of the pass that ends at `end`. Where the stages do not divide evenly, it is
/// mostly faster to shorten the leaf than the pass, as a pass costs a sweep however few stages it has.
const fn last_pass_after_leaf(end: u32, geometry: Geometry) -> u32 {
    let left = end - geometry.leaf_bits();
    let has_large_leaf = geometry.radix_bits == MAX_RADIX_BITS;
    let is_short = end <= geometry.short_bits;
    // With eight lanes, the pass after a small leaf would wait for its stores on a single short row.
    let would_stall = left <= 2 && geometry.lane_bits >= 3;
    match () {
        _ if has_large_leaf && left < 3 => 3,
        _ if !has_large_leaf && is_short && !would_stall => geometry.radix_bits,
        _ => last_pass(left, end + geometry.size_bits, geometry),
    }
}

/// Whether a row of this order and length has a kernel. Every leaf that a recipe lists needs
/// one. A kernel that no recipe reaches would only add to each user's build.
pub const fn has_kernel(order: Order, bits: u32, geometry: Geometry) -> bool {
    let Geometry { lane_bits, short_bits, .. } = geometry;
    let is_leaf = geometry.is_leaf(bits);
    match order {
        HADAMARD => bits <= short_bits,
        PALEY | SEQUENCY => bits > 1 && bits <= short_bits,
        CROSSED => bits > lane_bits && (is_leaf || bits + REVERSING_STAGES <= short_bits),
        _ => is_leaf && bits > lane_bits + 1 && bits + lane_bits > short_bits,
    }
}

/// The kind of tiles for a row of `2^bits`.
pub const fn tiles(bits: u32, Geometry { size_bits, lane_bits, .. }: Geometry) -> RowStep {
    // With more lines than the cache has ways, a cache line is evicted between its two vectors.
    let is_crowded = lane_bits > FAR_PASS_BITS && size_bits + lane_bits < CACHE_LINE_BYTES.ilog2();
    match bits + size_bits {
        row_bits if is_crowded && row_bits >= BUFFERED_TILES_FROM_BYTES.ilog2() => {
            RowStep::BufferedTiles
        }
        row_bits if row_bits >= PREFETCH_FROM_BYTES.ilog2() => RowStep::FarTiles,
        _ => RowStep::Tiles,
    }
}

/// The steps with their stages. Those in brackets are one call.
impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.reorder == Reorder::OctavesFirst { "octaves, [" } else { "[" })?;
        for (index, step) in self.steps.all().iter().enumerate() {
            let bracket = if index + 1 == self.head.steps.into() { "]" } else { "" };
            write!(f, "{}{step}{bracket}", if index > 0 { ", " } else { "" })?;
        }
        f.write_str(match self.reorder {
            Reorder::OctavesLast => ", octaves",
            Reorder::Gather => ", gather",
            Reorder::None | Reorder::OctavesFirst => "",
        })
    }
}

impl fmt::Display for RowStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Leaf(HADAMARD | CROSSED) => "leaf",
            Self::Leaf(_) => "reversing leaf",
            Self::Pass => "pass",
            Self::Scatter => "scatter",
            Self::Exchange => "exchange",
            Self::Tiles => "tiles",
            Self::FarTiles => "prefetched tiles",
            Self::BufferedTiles => "buffered tiles",
        })
    }
}
