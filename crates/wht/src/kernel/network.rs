//! The work on a block of registers: the networks of butterflies that `wht!` generates, and the
//! shuffles of lanes, which it cannot generate.

use core::hint::black_box;
use core::ops::{Add, Sub};

use wht_algebra::internal::reverse_bits;

use crate::scratch::Aligned;
use crate::simd::{Real, Vector};
use crate::wht;

/// Where a network leaves its outputs.
pub type Order = u8;
pub const HADAMARD: Order = 0;
/// Sequency order before its bit reversal.
pub const CROSSED: Order = 1;
pub const PALEY: Order = 2;
pub const SEQUENCY: Order = 3;
/// Paley and sequency order of the vectors of a block. A later tile reorders their lanes.
pub const PALEY_VECTORS: Order = 4;
pub const SEQUENCY_VECTORS: Order = 5;
/// The bit reversal alone, with no stages.
pub const REVERSED: Order = 6;

pub const fn is_crossed(order: Order) -> bool {
    matches!(order, CROSSED | SEQUENCY | SEQUENCY_VECTORS)
}

/// The order of the stages that lead to this one, before any bit is reversed.
pub const fn unreversed(order: Order) -> Order {
    if is_crossed(order) { CROSSED } else { HADAMARD }
}

/// The Hadamard index of output `index`, in Paley or sequency order.
pub const fn hadamard_index(order: Order, index: usize, bits: u32) -> usize {
    reverse_bits(if order == SEQUENCY { index ^ (index >> 1) } else { index }, bits)
}

/// Repeats a statement for each constant index below `count`. The compiler unrolls a loop of 16
/// too late to drop its bounds checks or to keep its array in registers.
macro_rules! unrolled {
    ($index:ident in $count:expr => $body:expr) => {
        unrolled!($index, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
    };
    ($index:ident, $count:expr, $body:expr, $($value:literal)*) => {{
        $(if const { $value < $count } {
            const $index: usize = $value;
            $body;
        })*
    }};
}
pub(crate) use unrolled;

/// Aligns the stack frame of a kernel that spills. A spilled vector could otherwise straddle two
/// pages, which halves the kernel's speed. In other kernels it would only cost a register.
#[cfg_attr(optimised, inline(always))]
pub fn align_spills<V: Vector, const R: usize>() {
    if const { R >= V::REGISTERS } {
        black_box(&Aligned(black_box(0_u8)));
    }
}

/// The stages across `R` values, by the code that `wht!` generates.
#[cfg_attr(optimised, inline(always))]
pub fn across<V, const R: usize, const ORDER: Order>(values: &mut [V; R])
where
    V: Copy + Add<Output = V> + Sub<Output = V>,
{
    macro_rules! sizes {
        ($($size:literal)*) => {$(
            if const { R == $size } && let Some(values) = values.first_chunk_mut::<$size>() {
                *values = if const { ORDER == HADAMARD } {
                    wht!($size, hadamard)(*values)
                } else if const { !is_crossed(ORDER) } {
                    wht!($size, paley)(*values)
                } else {
                    wht!($size, sequency)(*values)
                };
            }
        )*};
    }
    sizes!(2 4 8 16 32);
    if const { ORDER == CROSSED } {
        reverse(values);
    }
}

#[cfg_attr(optimised, inline(always))]
pub fn reverse<V: Copy, const R: usize>(values: &mut [V; R]) {
    unrolled!(PLACE in R => if const { PLACE < reverse_bits(PLACE, R.ilog2()) } {
        let partner = const { reverse_bits(PLACE, R.ilog2()) };
        (values[PLACE], values[partner]) = (values[partner], values[PLACE]);
    });
}

/// Turns a crossed or sequency result into the one that a crossed first stage would have given.
#[cfg_attr(optimised, inline(always))]
pub fn mirror<V: Copy, const R: usize>(values: &mut [V; R]) {
    let old = *values;
    unrolled!(PLACE in R => values[PLACE] = old[R - 1 - PLACE]);
}

/// The stages across `R` vectors and their bit reversal.
#[cfg_attr(optimised, inline(always))]
pub fn reversing<V: Vector, const R: usize, const ORDER: Order>(
    vectors: &mut [V; R],
    minus_one: V,
) {
    if const { ORDER == REVERSED } {
        reverse(vectors);
    } else {
        across_balanced::<V, R, ORDER>(vectors, minus_one);
    }
}

/// The first `stages` stages inside each vector: one shuffle and one signed add each.
#[cfg_attr(optimised, inline(always))]
pub fn within<V: Vector>(isa: V::Isa, vectors: &mut [V], stages: u32) {
    for bit in 0..stages {
        let signs = V::parity_signs(isa, 1 << bit);
        for vector in &mut *vectors {
            *vector = vector.stage(bit, signs);
        }
    }
}

/// Exchanges the low bits of the vector's index with as many bits of the lane's index. With as
/// many vectors as lanes or more, that transposes each square. Runs of `2^run_bits` lanes count as
/// one.
#[cfg_attr(optimised, inline(always))]
pub fn transpose<V: Vector, const R: usize>(vectors: &mut [V; R], run_bits: u32) {
    macro_rules! rounds {
        ($($bit:literal)*) => {$(
            if const { 1 << $bit < R && $bit < V::LANE_BITS } {
                for pair in 0..R / 2 {
                    let low = pair + (pair >> $bit << $bit);
                    let high = low + (1 << $bit);
                    [vectors[low], vectors[high]] = vectors[low].zip(vectors[high], $bit, run_bits);
                }
            }
        )*};
    }
    rounds!(4 3 2 1 0);
}

/// After [`transpose`], a vector's place in its square is its old lane, which is in Hadamard
/// order. This puts those places first, in sequency or Paley order: the table of bits' last line.
#[cfg_attr(optimised, inline(always))]
pub fn rename_lanes<V: Vector, const R: usize, const ORDER: Order>(vectors: &mut [V; R]) {
    const fn source(order: Order, place: usize, vectors: usize, lanes: usize) -> usize {
        let squares = vectors.div_ceil(lanes);
        place % squares * lanes + hadamard_index(order, place / squares, lanes.ilog2())
    }
    let old = *vectors;
    unrolled!(PLACE in R => vectors[PLACE] = old[const { source(ORDER, PLACE, R, V::LANES) }]);
}

/// A vector whose first stage is done by fused multiply-adds with ±1. That gives the same bits and
/// takes load off the adders. More than one stage of it is slower, as it competes with the stores.
#[derive(Clone, Copy)]
struct Fused<V, const CROSSES: bool> {
    value: V,
    /// Only the inputs of the first stage have these, so the later stages add plainly. They are the
    /// signs of the right operand if the stage `CROSSES`, and else -1, by which it subtracts.
    signs: Option<V>,
}

impl<V: Vector, const CROSSES: bool> Add for Fused<V, CROSSES> {
    type Output = Self;

    #[cfg_attr(optimised, inline(always))]
    fn add(self, other: Self) -> Self {
        let value = match self.signs {
            Some(signs) if CROSSES => other.value.signed_add(signs, self.value),
            _ => self.value + other.value,
        };
        Self { value, signs: None }
    }
}

impl<V: Vector, const CROSSES: bool> Sub for Fused<V, CROSSES> {
    type Output = Self;

    #[cfg_attr(optimised, inline(always))]
    fn sub(self, other: Self) -> Self {
        let value = match self.signs {
            Some(signs) if CROSSES => other.value.signed_sub(signs, self.value),
            Some(minus_one) => other.value.signed_add(minus_one, self.value),
            None => self.value - other.value,
        };
        Self { value, signs: None }
    }
}

#[cfg_attr(optimised, inline(always))]
fn across_fused<V: Vector, const R: usize, const ORDER: Order, const CROSSES: bool>(
    vectors: &mut [V; R],
    signs: V,
) {
    let mut fused = [Fused::<V, CROSSES> { value: signs, signs: Some(signs) }; R];
    for index in 0..R {
        fused[index].value = vectors[index];
    }
    across::<_, R, ORDER>(&mut fused);
    for index in 0..R {
        vectors[index] = fused[index].value;
    }
}

/// -1 in every lane. If the compiler knew that, it would turn the multiply-adds of
/// [`across_balanced`] back into subtractions.
#[cfg_attr(optimised, inline(always))]
pub fn minus_one<V: Vector>(isa: V::Isa) -> V {
    V::splat(isa, if V::SPARE_FMA_PORTS { black_box(Real::MINUS_ONE) } else { Real::MINUS_ONE })
}

/// [`across`], for kernels that have no other use for the multiply-add ports.
#[cfg_attr(optimised, inline(always))]
pub fn across_balanced<V: Vector, const R: usize, const ORDER: Order>(
    vectors: &mut [V; R],
    minus_one: V,
) {
    if const { V::SPARE_FMA_PORTS && R >= 8 } {
        across_fused::<V, R, ORDER, false>(vectors, minus_one);
    } else {
        across::<V, R, ORDER>(vectors);
    }
}

/// Crosses the next stage wherever `signs` is -1, as `a + (-b)` is `a - b` bit for bit.
#[cfg_attr(optimised, inline(always))]
pub fn cross<V: Vector>(vectors: &mut [V], signs: V) {
    for [_, right] in vectors.as_chunks_mut().0 {
        *right = right.signed(signs);
    }
}

/// [`cross`] and then [`across`], at no extra cost where there are multiply-adds.
#[cfg_attr(optimised, inline(always))]
pub fn across_crossed<V: Vector, const R: usize, const ORDER: Order>(
    vectors: &mut [V; R],
    signs: V,
) {
    if const { V::SPARE_FMA_PORTS } {
        across_fused::<V, R, ORDER, true>(vectors, signs);
    } else {
        cross(vectors, signs);
        across::<V, R, ORDER>(vectors);
    }
}

/// 1 and then -1, to be chosen by an index. A branch that alternates is often mispredicted.
#[cfg_attr(optimised, inline(always))]
pub fn both_signs<R: Real, const ORDER: Order>() -> [R; 2] {
    let signs = [R::ONE, R::MINUS_ONE];
    if const { is_crossed(ORDER) } { black_box(signs) } else { signs }
}
