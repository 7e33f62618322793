//! The first stages of a few columns, whose lines do not fill whole vectors.

use crate::kernel::Finish;
use crate::kernel::network::{self, CROSSED, HADAMARD, Order, unrolled};
use crate::kernel::strided::Window;
use crate::scratch::Aligned;
use crate::simd::{MAX_BYTES, MAX_LANES, Real, Vector, with_features};

/// The stages across each `2^bits` lines of `stride` elements.
#[derive(Clone, Copy)]
pub struct Narrow {
    pub bits: u32,
    pub stride: usize,
    pub order: Order,
    /// Whether to negate the right operands that the following stage crosses. Its pass could not
    /// cross them, as its vectors straddle the place where they start.
    pub negates_for_next: bool,
}

/// The most stages across vectors in one sweep.
pub const ACROSS_BITS: u32 = 3;
const GROUP: usize = 1 << ACROSS_BITS;

/// For a stride below the lanes. Each vector takes as many lines as fit, in a power of two. Their
/// stages are done by shuffles, and the following ones across vectors.
#[inline(never)]
pub fn lanes<V: Vector>(isa: V::Isa, pass: Narrow, data: &mut [V::Lane], finish: &Finish<V::Lane>) {
    let sweep = match (pass.stride.is_power_of_two(), pass.order == CROSSED) {
        (true, false) => groups::<V, true, HADAMARD>,
        (true, true) => groups::<V, true, CROSSED>,
        (false, false) => groups::<V, false, HADAMARD>,
        (false, true) => groups::<V, false, CROSSED>,
    };
    let pitch = pass.stride << (V::LANES / pass.stride).ilog2();
    let (group, overrun) = (GROUP * pitch, if pitch < V::LANES { V::LANES } else { 0 });
    let count = data.len().saturating_sub(overrun) / group;
    if count > 0 {
        sweep(isa, pass, 0, &mut data[..count * group + overrun], finish);
    }
    let rest = &mut data[count * group..];
    if !rest.is_empty() {
        let padded = &mut Aligned([0_u8; (2 * GROUP + 1) * MAX_BYTES]).0;
        let padded = &mut bytemuck::cast_slice_mut(padded)[..];
        padded[..rest.len()].copy_from_slice(rest);
        sweep(
            isa,
            pass,
            count,
            &mut padded[..rest.len().next_multiple_of(group) + overrun],
            finish,
        );
        rest.copy_from_slice(&padded[..rest.len()]);
    }
}

/// `data` is whole groups of `R` vectors. `done` counts the groups of the call that lie before it.
///
/// Unless the lines fill a vector (`FULL`), each vector runs over into the next one's place, and
/// `data` has one more. The stores go upwards, so that true values overwrite what ran over, and
/// the first vector of a group is read before the group below it is stored.
#[inline(never)]
fn groups<V: Vector, const FULL: bool, const ORDER: Order>(
    isa: V::Isa,
    pass: Narrow,
    mut done: usize,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    with_features!(V, isa, {
        let within = (V::LANES / pass.stride).ilog2();
        let pitch = if FULL { V::LANES } else { pass.stride << within };
        let (window, finish) = (Window::<V, GROUP>::new(pitch), *finish);
        let (across, within) = (pass.bits.saturating_sub(within), pass.bits.min(within));
        let signs = lane_signs::<V>(isa, if within > 0 { pitch / 2 } else { 0 });
        let (mut at, mut first) = (0, V::load(isa, data, 0));
        while data.len() - at >= GROUP * pitch {
            let mut vectors = window.load(isa, data, at);
            if !FULL {
                (vectors[0], first) = (first, V::load(isa, data, at + GROUP * pitch));
            }
            stages_within::<V, FULL, ORDER>(isa, &mut vectors, pass.stride, within);
            match across {
                0 => {}
                1 => stages_across::<V, 2, ORDER>(&mut vectors, signs),
                2 => stages_across::<V, 4, ORDER>(&mut vectors, signs),
                _ => stages_across::<V, GROUP, ORDER>(&mut vectors, signs),
            }
            if !FULL {
                negate_for_next::<V, GROUP, ORDER>(isa, pass, done, &mut vectors);
            }
            finish.apply::<V, GROUP, false>(isa, &mut vectors, 0, pitch);
            window.store(&vectors, data, at);
            (at, done) = (at + GROUP * pitch, done + 1);
        }
        if !FULL {
            first.store(data, at);
        }
    });
}

#[cfg_attr(optimised, inline(always))]
fn stages_within<V: Vector, const FULL: bool, const ORDER: Order>(
    isa: V::Isa,
    vectors: &mut [V; GROUP],
    stride: usize,
    stages: u32,
) {
    let partners = V::Lane::PARTNERS;
    // Full vectors have constant shuffles. In the others a line has 3 elements or more.
    unrolled!(STAGE in (V::LANE_BITS as usize).saturating_sub(if FULL { 1 } else { 2 }) => {
        let distance = if FULL { 2 << STAGE } else { stride << STAGE };
        if (stride..stride << stages).contains(&distance) {
            let distance = distance.min(V::LANES / 2);
            if ORDER == CROSSED && distance > stride {
                let masks = V::masks(isa, RIGHT_LANES[distance] & RIGHT_LANES[distance / 2]);
                for vector in &mut *vectors {
                    *vector = vector.flipped(masks);
                }
            }
            let signs = lane_signs::<V>(isa, distance);
            for vector in &mut *vectors {
                *vector = match FULL {
                    true => vector.stage(STAGE as u32 + 1, signs),
                    false => vector.signed_add(signs, vector.permute(&partners[distance])),
                };
            }
        }
    });
}

/// The stages across each `R` vectors. The first is crossed where `signs` is -1.
#[cfg_attr(optimised, inline(always))]
fn stages_across<V: Vector, const R: usize, const ORDER: Order>(vectors: &mut [V], signs: V) {
    for block in vectors.as_chunks_mut::<R>().0 {
        match ORDER {
            CROSSED => network::across_crossed::<V, R, ORDER>(block, signs),
            _ => network::across::<V, R, ORDER>(block),
        }
    }
}

/// See [`Narrow::negates_for_next`]. `done` blocks came before this one.
#[cfg_attr(optimised, inline(always))]
fn negate_for_next<V: Vector, const R: usize, const ORDER: Order>(
    isa: V::Isa,
    pass: Narrow,
    done: usize,
    vectors: &mut [V; R],
) {
    if ORDER == CROSSED && pass.negates_for_next && done % 2 == 1 {
        for vector in &mut vectors[R / 2..] {
            *vector = vector.signed(V::splat(isa, Real::MINUS_ONE));
        }
    }
}

/// -1 in the right operands of the butterflies at this distance, and 1 elsewhere.
#[cfg_attr(optimised, inline(always))]
fn lane_signs<V: Vector>(isa: V::Isa, distance: usize) -> V {
    V::splat(isa, Real::ONE).flipped(V::masks(isa, RIGHT_LANES[distance]))
}

const DISTANCES: usize = MAX_LANES / 2 + 1;

/// For each distance, a bit for each lane that is a right operand.
const RIGHT_LANES: [u32; DISTANCES] = {
    let (mut table, mut entry) = ([0; DISTANCES], MAX_LANES);
    while entry < DISTANCES * MAX_LANES {
        let (distance, lane) = (entry / MAX_LANES, entry % MAX_LANES);
        table[distance] |= ((lane / distance % 2) as u32) << lane;
        entry += 1;
    }
    table
};

/// A constant of the type alone, so that the compiler works it out once and not for each kernel.
trait Partners: Sized {
    /// For each distance, the shuffle that gives a lane its butterfly's other operand.
    const PARTNERS: &[[u8; MAX_BYTES]; DISTANCES] = &{
        let (mut table, mut entry) = ([[0; MAX_BYTES]; DISTANCES], MAX_BYTES);
        while entry < DISTANCES * MAX_BYTES {
            let (distance, byte) = (entry / MAX_BYTES * size_of::<Self>(), entry % MAX_BYTES);
            let partner = ((byte / distance) ^ 1) * distance + byte % distance;
            table[entry / MAX_BYTES][byte] = (partner % MAX_BYTES) as u8;
            entry += 1;
        }
        table
    };
}

impl<T> Partners for T {}

/// For a stride above the lanes. The last vector of each line overlaps the one before it, so it is
/// read first and stored last.
#[cfg_attr(optimised, inline(always))]
pub fn overlapped<V: Vector>(
    isa: V::Isa,
    pass: Narrow,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    let sweep = match (pass.bits, pass.order == CROSSED) {
        (1, _) => blocks::<V, 2, HADAMARD>,
        (2, false) => blocks::<V, 4, HADAMARD>,
        (2, true) => blocks::<V, 4, CROSSED>,
        (_, false) => blocks::<V, GROUP, HADAMARD>,
        (_, true) => blocks::<V, GROUP, CROSSED>,
    };
    sweep(isa, pass, data, finish);
}

#[inline(never)]
fn blocks<V: Vector, const R: usize, const ORDER: Order>(
    isa: V::Isa,
    pass: Narrow,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    with_features!(V, isa, {
        let (finish, minus_one) = (*finish, network::minus_one::<V>(isa));
        let (window, last) = (Window::<V, R>::new(pass.stride), pass.stride - V::LANES);
        let (mut rest, mut done) = (data, 0);
        while let Some((block, later)) = rest.split_at_mut_checked(R * pass.stride) {
            let results = with_attribute(
                #[cfg_attr(optimised, inline(always))]
                |block: &[V::Lane], column| {
                    let mut vectors = window.load(isa, block, column);
                    network::across_balanced::<V, R, ORDER>(&mut vectors, minus_one);
                    negate_for_next::<V, R, ORDER>(isa, pass, done, &mut vectors);
                    finish.apply::<V, R, false>(isa, &mut vectors, 0, pass.stride);
                    vectors
                },
            );
            let (held, mut column) = (results(block, last), 0);
            while column < last {
                window.store(&results(block, column), block, column);
                column += V::LANES;
            }
            window.store(&held, block, last);
            (rest, done) = (later, done + 1);
        }
    });
}

/// Lets a closure have `#[inline(always)]`, which Rust allows only on one that is an argument.
#[cfg_attr(optimised, inline(always))]
fn with_attribute<F>(closure: F) -> F {
    closure
}
