//! The first stages of a few columns, whose rows do not fill whole vectors.

use super::Finish;
use super::network::{self, CROSSED, HADAMARD, Order, unrolled};
use super::strided::Window;
use crate::scratch::Aligned;
use crate::simd::{MAX_BYTES, Vector};
use crate::tuning::NARROW_ROW_BYTES;

/// The stages across each `2^bits` rows of `stride` elements.
#[derive(Clone, Copy)]
pub struct Narrow {
    pub bits: u32,
    pub stride: usize,
    pub crossed: bool,
    /// Whether to cross the following stage as well, by negating its right operands. The next
    /// pass could not, as its vectors straddle the place where the crossing starts.
    pub crosses_next: bool,
}

/// The lanes whose index has bit 0, bit 1, ….
const LANES_WITH_BIT: [u32; 5] = [0xaaaa_aaaa, 0xcccc_cccc, 0xf0f0_f0f0, 0xff00_ff00, 0xffff_0000];

/// For a stride that is a power of two, and blocks that fit a vector: these are the stages inside
/// the vectors of a row, with the first ones left out.
#[inline(never)]
pub fn lanes<V: Vector>(isa: V::Isa, pass: Narrow, data: &mut [V::Lane], finish: &Finish<V::Lane>) {
    const R: usize = 8;
    let sweep = |data: &mut [V::Lane]| {
        V::run(
            isa,
            #[inline(always)]
            move || {
                let (first, finish) = (pass.stride.trailing_zeros(), *finish);
                for block in data.chunks_exact_mut(R * V::LANES) {
                    let mut vectors: [V; R] = Window::new(V::LANES).load(isa, block, 0);
                    unrolled!(BIT in V::LANE_BITS as usize => {
                        if (first..first + pass.bits).contains(&(BIT as u32)) {
                            stage(isa, &mut vectors, BIT, pass.crossed && BIT as u32 > first);
                        }
                    });
                    if pass.crosses_next {
                        let upper_half = V::masks(isa, u32::MAX << (V::LANES / 2));
                        for [_, right] in vectors.as_chunks_mut().0 {
                            *right = right.flipped(upper_half);
                        }
                    }
                    finish.apply::<V, R, false>(isa, &mut vectors, 0, V::LANES);
                    Window::new(V::LANES).store(&vectors, block, 0);
                }
            },
        );
    };
    let (whole, rest) = data.split_at_mut(data.len() / (R * V::LANES) * (R * V::LANES));
    sweep(whole);
    if !rest.is_empty() {
        let padded = &mut Aligned([0_u8; R * MAX_BYTES]).0;
        let padded = &mut bytemuck::cast_slice_mut(padded)[..R * V::LANES];
        padded[..rest.len()].copy_from_slice(rest);
        sweep(padded);
        rest.copy_from_slice(&padded[..rest.len()]);
    }
}

#[inline(always)]
fn stage<V: Vector>(isa: V::Isa, vectors: &mut [V], bit: usize, crossed: bool) {
    if crossed && bit > 0 {
        let masks = V::masks(isa, LANES_WITH_BIT[bit] & LANES_WITH_BIT[bit - 1]);
        for vector in &mut *vectors {
            *vector = vector.flipped(masks);
        }
    }
    let signs = V::parity_signs(isa, 1 << bit);
    for vector in vectors {
        *vector = vector.stage(bit as u32, signs);
    }
}

/// For any stride up to [`NARROW_ROW_BYTES`], and up to three stages.
///
/// The last vector of each row runs over into the next. The results go to a buffer in such an
/// order that the true values overwrite what ran over.
#[inline(never)]
pub fn overlapped<V: Vector>(
    isa: V::Isa,
    pass: Narrow,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    let sweep = match (pass.bits, pass.crossed) {
        (1, _) => blocks::<V, 2, HADAMARD>,
        (2, false) => blocks::<V, 4, HADAMARD>,
        (2, true) => blocks::<V, 4, CROSSED>,
        (_, false) => blocks::<V, 8, HADAMARD>,
        (_, true) => blocks::<V, 8, CROSSED>,
    };
    let [results, last] = &mut Aligned([[0_u8; 8 * NARROW_ROW_BYTES + MAX_BYTES]; 2]).0;
    let (results, last): (&mut [V::Lane], &mut [V::Lane]) =
        (bytemuck::cast_slice_mut(results), bytemuck::cast_slice_mut(last));
    let block = pass.stride << pass.bits;
    let (count, mut done) = ((results.len() - V::LANES) / block, 0);
    while done * block < data.len() {
        let rest = &mut data[done * block..];
        let len = rest.len().min(count * block);
        let from = rest.get(..len + V::LANES).unwrap_or_else(|| {
            last[..len].copy_from_slice(&rest[..len]);
            &last[..len + V::LANES]
        });
        sweep(isa, pass, done, from, results, finish);
        rest[..len].copy_from_slice(&results[..len]);
        done += count;
    }
}

/// `from` is whole blocks and one vector more. `done` blocks came before them.
#[inline(never)]
fn blocks<V: Vector, const R: usize, const ORDER: Order>(
    isa: V::Isa,
    pass: Narrow,
    mut done: usize,
    from: &[V::Lane],
    to: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    V::run(
        isa,
        #[inline(always)]
        move || {
            let (finish, minus_one) = (*finish, network::minus_one::<V>(isa));
            let (window, mut block) = (Window::<V, R>::new(pass.stride), 0);
            while block + V::LANES < from.len() {
                for column in (0..pass.stride.div_ceil(V::LANES)).rev() {
                    let at = block + column * V::LANES;
                    let mut vectors = window.load(isa, from, at);
                    network::across_balanced::<V, R, ORDER>(&mut vectors, minus_one);
                    if pass.crosses_next && done % 2 == 1 {
                        for vector in &mut vectors[R / 2..] {
                            *vector = vector.signed(minus_one);
                        }
                    }
                    finish.apply::<V, R, false>(isa, &mut vectors, 0, pass.stride);
                    window.store(&vectors, to, at);
                }
                (block, done) = (block + R * pass.stride, done + 1);
            }
        },
    );
}
