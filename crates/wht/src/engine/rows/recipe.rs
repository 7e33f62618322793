//! The choices for one transform, as a plain value that lists its sweeps over the data.

use core::fmt;

use wht_algebra::Ordering;
use wht_algebra::internal::Direction;

use crate::kernel::network::{
    CROSSED, HADAMARD, Order, PALEY, PALEY_VECTORS, SEQUENCY, SEQUENCY_VECTORS, is_crossed,
};
use crate::kernel::{ACROSS_BITS, Geometry, MAX_RADIX_BITS};
use crate::tuning::{
    CACHE_LINE_BYTES, FAR_BLOCK_BYTES, FAR_PASS_BITS, L1_BLOCK_BYTES, NARROW_ROW_BYTES,
    PREFETCH_FROM_BYTES, SCATTER_BYTES, SMALL_ROW_LEN, SMALL_SCRATCH_BYTES, STRIPS_FROM_BYTES,
};

/// Enough for a row of 2^63.
const MAX_STEPS: usize = 20;
const SCATTER_STAGES: u32 = 3;

/// The kind of a sweep. `docs/architecture.md` has a picture of the main ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The first stages of a row, in registers. It leaves its results in this order.
    Leaf(Order),
    /// The first stages of fewer columns than a vector has lanes.
    Lanes,
    /// A pass on rows that do not fill their last vector.
    Overlapped,
    /// Stages across vectors.
    Pass,
    /// All stages of a few rows of columns, with the results in sequency order.
    SequencyPass,
    /// Two passes that take turns on ranges of columns, so that memory is read once for both.
    TwoPasses,
    /// A pass that also reverses the order of its vectors. The earlier steps run in a buffer.
    Scatter,
    /// The same in place.
    Exchange,
    /// The last stages, and the part of the bit reversal that moves lanes.
    Tiles,
    /// Tiles on data that is outside the caches.
    FarTiles,
    /// Tiles with more rows than the cache has ways, a strip at a time in a buffer.
    StripTiles,
    /// Tiles on a few columns, whose rows move whole.
    ColumnTiles,
    /// Bit reversal on its own.
    Reverse,
    /// Kaczmarz's `q`: the bit reversal of each octave.
    Octaves,
    /// The permutation of a linear ordering.
    Gather,
}

/// One sweep, which does the stages `first..end` on each block of `2^end` positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub kind: Kind,
    first: u8,
    end: u8,
}

impl Step {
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

/// The first steps of a row, which are one call into the kernel for this order and length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    pub order: Order,
    pub bits: u8,
    /// Zero for columns.
    pub steps: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    /// Whether Kaczmarz's `q` comes before the steps, as it does in the inverse.
    pub octaves_first: bool,
    pub crossed: bool,
    pub head: Head,
    len: u8,
    steps: [Step; MAX_STEPS],
}

impl Recipe {
    /// The recipe for `2^bits` positions of `inner` elements each: 1 for rows, more for columns.
    pub fn new(
        ordering: &Ordering,
        direction: Direction,
        bits: u32,
        inner: usize,
        geometry: Geometry,
    ) -> Self {
        let order = order_of_stages(ordering, bits);
        let mut recipe = match inner {
            1 => Self::rows(order, bits, geometry),
            _ => Self::columns(order, bits, inner, geometry),
        };
        match (ordering, direction) {
            (Ordering::Linear(_), _) => recipe.push(Kind::Gather, bits),
            (Ordering::Kaczmarz, Direction::Forward) if bits > 2 => {
                recipe.push(Kind::Octaves, bits)
            }
            (Ordering::Kaczmarz, Direction::Inverse) => recipe.octaves_first = bits > 2,
            _ => {}
        }
        recipe
    }

    pub const fn rows(order: Order, bits: u32, geometry: Geometry) -> Self {
        let mut recipe = Self::empty(is_crossed(order));
        match order {
            HADAMARD | CROSSED => recipe.row_stages(bits, geometry),
            PALEY | SEQUENCY if bits > geometry.leaf_bits() => recipe.reversal(bits, geometry),
            _ => recipe.push(Kind::Leaf(order), bits),
        }
        recipe.mark_head(order, geometry);
        recipe
    }

    fn columns(order: Order, bits: u32, inner: usize, geometry: Geometry) -> Self {
        let (mut recipe, lanes) = (Self::empty(is_crossed(order)), 1 << geometry.lane_bits);
        if is_one_pass(order, bits, inner, geometry) {
            recipe.push(Kind::SequencyPass, bits);
            return recipe;
        }
        // The bits of the position that lie inside a vector, and those that tiles would leave.
        let inside = (lanes / inner).checked_ilog2().unwrap_or(0);
        let middle = bits.saturating_sub(2 * inside);
        let part_bytes = (lanes << geometry.size_bits) << middle.min(16);
        let has_tiles = order != HADAMARD
            && geometry.has_optional_kernels
            && inner.is_power_of_two()
            && (1..=FAR_PASS_BITS).contains(&inside)
            && middle > SCATTER_STAGES
            && (bits > SMALL_ROW_LEN.ilog2() || part_bytes <= SMALL_SCRATCH_BYTES);
        let end = if has_tiles { bits - inside - SCATTER_STAGES } else { bits };
        if inner < lanes {
            recipe.push(Kind::Lanes, end.min(inside + ACROSS_BITS));
        }
        let is_narrow = |stride: usize| {
            !stride.is_multiple_of(lanes) && stride <= NARROW_ROW_BYTES >> geometry.size_bits
        };
        while recipe.done() < end && is_narrow(inner << recipe.done()) {
            recipe.push(Kind::Overlapped, end.min(recipe.done() + ACROSS_BITS));
        }
        recipe.passes(end, geometry.size_bits + inner.next_power_of_two().ilog2(), geometry);
        if has_tiles {
            let is_square = middle >= 2 * SCATTER_STAGES;
            recipe.push(if is_square { Kind::Exchange } else { Kind::Scatter }, bits - inside);
            recipe.push(Kind::ColumnTiles, bits);
        } else if order != HADAMARD {
            recipe.push(Kind::Reverse, bits);
        }
        recipe
    }

    const fn empty(crossed: bool) -> Self {
        let head = Head { order: HADAMARD, bits: 0, steps: 0 };
        let steps = [Step { kind: Kind::Pass, first: 0, end: 0 }; MAX_STEPS];
        Self { octaves_first: false, crossed, head, len: 0, steps }
    }

    /// The stages of a row in place, up to `end`.
    const fn row_stages(&mut self, end: u32, geometry: Geometry) {
        let order = if self.crossed { CROSSED } else { HADAMARD };
        if end <= geometry.leaf_bits() {
            self.push(Kind::Leaf(order), end);
        } else {
            let left = end - geometry.leaf_bits();
            let (kind, stages) = top_pass(left, end + geometry.size_bits, geometry);
            // A full pass after a small leaf is faster than a small pass after a full leaf, but
            // with eight lanes a small leaf leaves a single short row waiting on its own results.
            let is_full = end <= geometry.short_bits && (left > 2 || geometry.lane_bits < 3);
            let stages = match geometry.radix_bits {
                // So large a leaf can always give up enough for a pass of three stages.
                MAX_RADIX_BITS if left < 3 => 3,
                full @ ..MAX_RADIX_BITS if is_full => full,
                _ => stages,
            };
            self.row_stages(end - stages, geometry);
            self.push(kind, end);
        }
        self.mark_head(order, geometry);
    }

    /// The stages up to `end` that are not yet done, on positions of `2^position_bits` bytes.
    fn passes(&mut self, end: u32, position_bits: u32, geometry: Geometry) {
        if end > self.done() {
            let (kind, stages) = top_pass(end - self.done(), end + position_bits, geometry);
            self.passes(end - stages, position_bits, geometry);
            self.push(kind, end);
        }
    }

    /// Paley or sequency order. Each part of the row that shares the top bits gets its stages and
    /// has its vectors reversed while it is in cache. The tiles do the rest.
    const fn reversal(&mut self, bits: u32, geometry: Geometry) {
        let Geometry { size_bits, lane_bits, radix_bits, .. } = geometry;
        let (part_bits, vector_bits) = (bits - lane_bits, bits - 2 * lane_bits);
        if vector_bits <= radix_bits {
            let order = match (vector_bits, self.crossed) {
                (0, _) | (1, false) => HADAMARD,
                (1, true) => CROSSED,
                (_, false) => PALEY_VECTORS,
                (_, true) => SEQUENCY_VECTORS,
            };
            self.push(Kind::Leaf(order), part_bits);
            self.mark_head(order, geometry);
        } else {
            self.row_stages(part_bits - SCATTER_STAGES, geometry);
            // On a short row the buffer may nest in another, and both must fit a small stack.
            // A row that is one kernel always scatters.
            let is_tight = bits <= SMALL_ROW_LEN.ilog2() && bits > geometry.short_bits;
            let room = if is_tight { SMALL_SCRATCH_BYTES / 2 } else { SCATTER_BYTES };
            let is_buffered = part_bits + size_bits <= room.ilog2();
            self.push(if is_buffered { Kind::Scatter } else { Kind::Exchange }, part_bits);
        }
        self.push(tiles(bits, geometry), bits);
    }

    const fn push(&mut self, kind: Kind, end: u32) {
        self.steps[self.len as usize] = Step { kind, first: self.done() as u8, end: end as u8 };
        self.len += 1;
    }

    const fn done(&self) -> u32 {
        match self.steps().last() {
            Some(step) => step.end(),
            None => 0,
        }
    }

    /// Makes the steps so far the head, if there is a kernel for them.
    const fn mark_head(&mut self, order: Order, geometry: Geometry) {
        if has_kernel(order, self.done(), geometry) {
            self.head = Head { order, bits: self.done() as u8, steps: self.len };
        }
    }

    pub const fn steps(&self) -> &[Step] {
        self.steps.split_at(self.len as usize).0
    }

    /// Whether the whole transform is one call.
    pub fn is_short(&self) -> bool {
        self.head.steps == self.len && self.len > 0 && !self.octaves_first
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

/// Whether a single sweep leaves these columns in their order.
pub fn is_one_pass(order: Order, bits: u32, inner: usize, geometry: Geometry) -> bool {
    order == SEQUENCY
        && bits <= MAX_RADIX_BITS
        && geometry.lane_bits > 0
        && inner.trailing_zeros() >= geometry.lane_bits
        && inner <= L1_BLOCK_BYTES >> (geometry.size_bits + bits)
}

/// Whether a row of this order and length has a kernel. It must for every leaf that a recipe
/// lists, and should for none that no recipe reaches.
pub const fn has_kernel(order: Order, bits: u32, geometry: Geometry) -> bool {
    let Geometry { lane_bits, short_bits, .. } = geometry;
    let is_leaf = bits <= geometry.leaf_bits();
    match order {
        HADAMARD => bits <= short_bits,
        PALEY | SEQUENCY => bits > 1 && bits <= short_bits,
        CROSSED => bits > lane_bits && (is_leaf || bits + SCATTER_STAGES <= short_bits),
        _ => is_leaf && bits > lane_bits + 1 && bits + lane_bits > short_bits,
    }
}

/// The last pass on a block of `2^block_bits` bytes that has `left` stages to go, and its stages.
const fn top_pass(left: u32, block_bits: u32, geometry: Geometry) -> (Kind, u32) {
    let radix_bits = geometry.radix_bits;
    let (kind, stages) = match left {
        _ if block_bits >= FAR_BLOCK_BYTES.ilog2() => (Kind::TwoPasses, 2 * FAR_PASS_BITS),
        _ if block_bits > L1_BLOCK_BYTES.ilog2() => (Kind::Pass, FAR_PASS_BITS),
        ..=MAX_RADIX_BITS if geometry.has_optional_kernels || left < MAX_RADIX_BITS => {
            (Kind::Pass, left)
        }
        // Two even passes are faster than a full one and a pass with one stage.
        _ if left == radix_bits + 1 => (Kind::Pass, left.div_ceil(2)),
        _ => (Kind::Pass, radix_bits),
    };
    (kind, if stages < left { stages } else { left })
}

/// The kind of tiles for a row of `2^bits`.
pub const fn tiles(bits: u32, Geometry { size_bits, lane_bits, .. }: Geometry) -> Kind {
    // With more rows than the cache has ways, a line is evicted between its two vectors.
    let is_crowded = lane_bits > FAR_PASS_BITS && size_bits + lane_bits < CACHE_LINE_BYTES.ilog2();
    match bits + size_bits {
        row_bits if is_crowded && row_bits >= STRIPS_FROM_BYTES.ilog2() => Kind::StripTiles,
        row_bits if row_bits >= PREFETCH_FROM_BYTES.ilog2() => Kind::FarTiles,
        _ => Kind::Tiles,
    }
}

/// The steps with their stages. Those in brackets are one call.
impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.octaves_first { "octaves, " } else { "" })?;
        f.write_str(if self.head.steps > 0 { "[" } else { "" })?;
        for (index, step) in self.steps().iter().enumerate() {
            write!(f, "{}{}", if index > 0 { ", " } else { "" }, step.kind)?;
            if step.stages() > 0 {
                write!(f, " {}..{}", step.first, step.end)?;
            }
            f.write_str(if index + 1 == self.head.steps.into() { "]" } else { "" })?;
        }
        Ok(())
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Leaf(HADAMARD | CROSSED) => "leaf",
            Self::Leaf(_) => "reversing leaf",
            Self::Lanes => "lanes",
            Self::Overlapped => "overlapped pass",
            Self::Pass => "pass",
            Self::SequencyPass => "reversing pass",
            Self::TwoPasses => "two passes",
            Self::Scatter => "scatter",
            Self::Exchange => "exchange",
            Self::Tiles | Self::ColumnTiles => "tiles",
            Self::FarTiles => "prefetched tiles",
            Self::StripTiles => "buffered tiles",
            Self::Reverse => "reversal",
            Self::Octaves => "octaves",
            Self::Gather => "gather",
        })
    }
}
