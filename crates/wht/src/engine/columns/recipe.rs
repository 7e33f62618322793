//! The choices for the transform of columns. They depend on the count, so each call makes them.

use crate::engine::steps::{Steps, last_pass};
use crate::kernel::columns::narrow::ACROSS_BITS;
use crate::kernel::network::{HADAMARD, Order, SEQUENCY};
use crate::kernel::{Geometry, MAX_RADIX_BITS, REVERSING_STAGES};
use crate::tuning::{FAR_PASS_BITS, L1_BLOCK_BYTES, NARROW_LINE_BYTES, UNTILED_LINE_BYTES};

/// The kind of a sweep. A *line* here is the elements of all columns at one position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnStep {
    /// The first stages of fewer columns than a vector has lanes.
    Lanes,
    /// A pass on lines that do not fill their last vector.
    Overlapped,
    /// Stages across vectors.
    Pass,
    /// All stages of a few lines, with the results in sequency order. Blocks of 8×8 and 16×16 f32
    /// are 1.3 to 2.1 times as fast as by a pass and a reversal.
    SequencyPass,
    /// A pass that also reverses the order of its vectors.
    Exchange,
    /// The last stages, and the reversal of the lines inside a vector. Two columns of f32 are up to
    /// 1.7 times as fast as by a reversal of their own.
    Tiles,
    /// The bit reversal of the lines, on its own.
    Reverse,
}

/// The steps that take `count` columns of `2^bits` to `order`.
pub fn recipe(order: Order, bits: u32, count: usize, geometry: Geometry) -> Steps<ColumnStep> {
    let mut steps = Steps::new(ColumnStep::Pass);
    if order == HADAMARD {
        stages(&mut steps, bits, count, geometry);
    } else if is_one_pass(order, bits, count, geometry) {
        steps.push(ColumnStep::SequencyPass, bits);
    } else if let Some(tile_bits) = tile_bits(bits, count, geometry) {
        let exchanged = REVERSING_STAGES.min(bits / 2 - tile_bits);
        stages(&mut steps, bits - tile_bits - exchanged, count, geometry);
        steps.push(ColumnStep::Exchange, bits - tile_bits);
        steps.push(ColumnStep::Tiles, bits);
    } else {
        stages(&mut steps, bits, count, geometry);
        steps.push(ColumnStep::Reverse, bits);
    }
    steps
}

/// Whether a single sweep leaves these columns in their order.
pub fn is_one_pass(order: Order, bits: u32, count: usize, geometry: Geometry) -> bool {
    order == SEQUENCY
        && bits <= MAX_RADIX_BITS
        && geometry.lane_bits > 0
        && count.trailing_zeros() >= geometry.lane_bits
        && count <= L1_BLOCK_BYTES >> (geometry.size_bits + bits)
}

/// The bits of the position that lie inside a vector, if these columns are reversed as a row is.
fn tile_bits(bits: u32, count: usize, geometry: Geometry) -> Option<u32> {
    let inside = geometry.lane_bits.checked_sub(count.ilog2())?;
    let has_kernel = geometry.has_optional_kernels && (1..=FAR_PASS_BITS).contains(&inside);
    let fills_an_exchange = bits >= 2 * (inside + 2);
    let gains = inside > 1 || count << geometry.size_bits != UNTILED_LINE_BYTES;
    (count.is_power_of_two() && has_kernel && fills_an_exchange && gains).then_some(inside)
}

/// The stages up to `end`: first those whose lines do not fill vectors, and then passes.
fn stages(steps: &mut Steps<ColumnStep>, end: u32, count: usize, geometry: Geometry) {
    let lanes = 1 << geometry.lane_bits;
    if count < lanes {
        steps.push(ColumnStep::Lanes, end.min((lanes / count).ilog2() + ACROSS_BITS));
    }
    let is_narrow = |stride: usize| {
        !stride.is_multiple_of(lanes) && stride <= NARROW_LINE_BYTES >> geometry.size_bits
    };
    while steps.done() < end && is_narrow(count << steps.done()) {
        steps.push(ColumnStep::Overlapped, end.min(steps.done() + ACROSS_BITS));
    }
    passes(steps, end, geometry.size_bits + count.next_power_of_two().ilog2(), geometry);
}

/// The stages up to `end` that are not yet done, on lines of `2^line_bits` bytes.
fn passes(steps: &mut Steps<ColumnStep>, end: u32, line_bits: u32, geometry: Geometry) {
    if end > steps.done() {
        let stages = last_pass(end - steps.done(), end + line_bits, geometry);
        passes(steps, end - stages, line_bits, geometry);
        steps.push(ColumnStep::Pass, end);
    }
}

#[test]
fn a_few_columns_start_with_a_narrow_step() {
    use ColumnStep::*;

    let (has_optional_kernels, fuses_signs) = (true, true);
    let avx2_f32 = Geometry {
        size_bits: 2,
        lane_bits: 3,
        radix_bits: 3,
        short_bits: 12,
        has_optional_kernels,
        fuses_signs,
    };
    for (order, bits, count, expected) in [
        (HADAMARD, 8, 2, &[(Lanes, 5), (Pass, 8)][..]),
        (SEQUENCY, 10, 2, &[(Lanes, 5), (Exchange, 8), (Tiles, 10)]),
        (SEQUENCY, 7, 4, &[(Lanes, 4), (Pass, 7), (Reverse, 7)]),
        (SEQUENCY, 6, 3, &[(Lanes, 4), (Pass, 6), (Reverse, 6)]),
        (HADAMARD, 6, 9, &[(Overlapped, 3), (Pass, 6)]),
        (SEQUENCY, 3, 8, &[(SequencyPass, 3)]),
        (HADAMARD, 6, 256, &[(Pass, 3), (Pass, 6)]),
    ] {
        let steps = recipe(order, bits, count, avx2_f32);
        let found = steps.all().iter().map(|step| (step.kind, step.end()));
        assert!(found.eq(expected.iter().copied()), "2^{bits} x {count}");
    }
}
