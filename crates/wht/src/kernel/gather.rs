//! Linear permutations within a buffer.

use crate::simd::{Lane, Vector, with_features};
use crate::tuning::{RUN_BITS, SCRATCH_LEN};

/// The elements of a run.
pub const RUN: usize = 1 << RUN_BITS;
/// The runs of a buffer.
pub const RUNS: usize = SCRATCH_LEN / RUN;

/// How an element's source changes with each bit of its place in a run.
pub type SourceShifts = [u16; RUN_BITS as usize];

/// A permutation of as many runs as fill a buffer. A row has several such sets. The runs of one lie at
/// these `offsets`, each XORed with the place of the set's first run, which is its *corner*.
pub struct Gather {
    pub offsets: [usize; RUNS],
    /// Where in the buffer the first element of each run comes from, before the corner's shift.
    pub sources: [u16; RUNS],
    pub shifts: SourceShifts,
}

type LaneBits<V> = <<V as Vector>::Lane as Lane>::Bits;

#[inline(never)]
pub fn run<V: Vector>(
    isa: V::Isa,
    gather: &Gather,
    (corner, shift): (usize, u16),
    row: &mut [[LaneBits<V>; RUN]],
    buffer: &mut [LaneBits<V>; SCRATCH_LEN],
) {
    with_features!(V, isa, {
        for (run, offset) in buffer.as_chunks_mut().0.iter_mut().zip(&gather.offsets) {
            *run = row[corner ^ offset];
        }
        let keeps_runs = gather.shifts == core::array::from_fn(|bit| 1 << bit);
        for (offset, first) in gather.offsets.iter().zip(&gather.sources) {
            let (run, first) = (&mut row[corner ^ offset], first ^ shift);
            if keeps_runs && usize::from(first).is_multiple_of(RUN) {
                *run = buffer.as_chunks().0[usize::from(first) / RUN];
            } else {
                fill_run(buffer, first, gather.shifts, run);
            }
        }
    });
}

/// Fills the run in Gray order, so that each source is one XOR away from the last.
#[cfg_attr(optimised, inline(always))]
pub fn fill_run<T: Copy, const LEN: usize>(
    buffer: &[T; LEN],
    first: u16,
    shifts: SourceShifts,
    run: &mut [T; RUN],
) {
    // The remainders change nothing but spare the bounds checks.
    let (mut source, shifts) =
        (usize::from(first) % LEN, shifts.map(|step| usize::from(step) % LEN));
    run[0] = buffer[source];
    for count in 1..RUN {
        source ^= shifts[count.trailing_zeros() as usize];
        run[count ^ count >> 1] = buffer[source];
    }
}
