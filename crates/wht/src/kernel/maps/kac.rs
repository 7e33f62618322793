//! The loops of `KacRotation`: its sweeps between transforms, and all its rounds on a short row.

use crate::kernel::network::{self, HADAMARD, unrolled};
use crate::kernel::strided::Window;
use crate::kernel::{Finish, Signs};
use crate::simd::{Lane, Real, Single, Vector, with_features};

/// The bytes that must follow the last sign, as signs are read eight bytes at a time.
pub const SIGN_PADDING: usize = 8;

/// The last factor of a row whose length is no power of two. It makes up for the four butterflies.
pub const TAIL_SCALE: f64 = 0.25;

/// Whether a sweep applies signs before its arithmetic or after it. Element `i` is negated if bit
/// `i % 8` of byte `i / 8` is set.
#[derive(Clone, Copy)]
pub enum Flips<'a> {
    Never,
    Before(&'a [u8]),
    After(&'a [u8]),
}

/// Work on `R` vectors at any position.
trait RowWork<T: Lane> {
    fn len(&self) -> usize;
    fn at<V: Vector<Lane = T>, const R: usize>(&mut self, isa: V::Isa, at: usize);

    /// Takes several vectors at a time, then single ones, and then single elements.
    #[cfg_attr(optimised, inline(always))]
    fn all<V: Vector<Lane = T>>(&mut self, isa: V::Isa) {
        // The signs of one step must fit a word, whichever bit of a byte they start at.
        let done = match const { V::LANES <= 8 } {
            true => self.from::<V, 4>(isa, 0),
            false => self.from::<V, 2>(isa, 0),
        };
        let done = self.from::<V, 1>(isa, done);
        self.from::<Single<T>, 1>((), done);
    }

    #[cfg_attr(optimised, inline(always))]
    fn from<V: Vector<Lane = T>, const R: usize>(&mut self, isa: V::Isa, mut at: usize) -> usize {
        while self.len() - at >= R * V::LANES {
            self.at::<V, R>(isa, at);
            at += R * V::LANES;
        }
        at
    }
}

#[cfg_attr(optimised, inline(always))]
fn load<V: Vector, const R: usize>(isa: V::Isa, from: &[V::Lane], at: usize) -> [V; R] {
    Window::new(V::LANES).load(isa, from, at)
}

#[cfg_attr(optimised, inline(always))]
fn store<V: Vector, const R: usize>(
    isa: V::Isa,
    mut vectors: [V; R],
    scale: Option<<V::Lane as Lane>::Real>,
    to: &mut [V::Lane],
    at: usize,
) {
    Finish { scale, signs: None }.apply::<V, R, false>(isa, &mut vectors, at, V::LANES);
    Window::new(V::LANES).store(&vectors, to, at);
}

#[cfg_attr(optimised, inline(always))]
fn negate<V: Vector>(isa: V::Isa, vectors: &mut [V], signs: &[u8], position: usize) {
    let word = signs[position / 8..].first_chunk().expect("the signs are padded");
    let flips = u64::from_le_bytes(*word) >> (position % 8);
    for (index, vector) in vectors.iter_mut().enumerate() {
        *vector = vector.flipped(V::masks(isa, (flips >> (index * V::LANES)) as u32));
    }
}

struct Negation<'a, T: Lane> {
    src: Option<&'a [T]>,
    row: &'a mut [T],
    signs: &'a [u8],
    scale: Option<T::Real>,
}

impl<T: Lane> RowWork<T> for Negation<'_, T> {
    #[cfg_attr(optimised, inline(always))]
    fn len(&self) -> usize {
        self.row.len()
    }
    #[cfg_attr(optimised, inline(always))]
    fn at<V: Vector<Lane = T>, const R: usize>(&mut self, isa: V::Isa, at: usize) {
        let mut vectors: [V; R] = load(isa, self.src.unwrap_or(self.row), at);
        negate(isa, &mut vectors, self.signs, at);
        store(isa, vectors, self.scale, self.row, at);
    }
}

/// Negates, and then scales. `src` is the input, unless that is in `row`.
#[cfg_attr(optimised, inline(always))]
pub fn flip<V: Vector>(
    isa: V::Isa,
    src: Option<&[V::Lane]>,
    row: &mut [V::Lane],
    signs: &[u8],
    scale: Option<<V::Lane as Lane>::Real>,
) {
    with_features!(V, isa, Negation { src, row, signs, scale }.all::<V>(isa));
}

struct FrontAndBack<'a, T: Lane> {
    front: &'a mut [T],
    back: &'a mut [T],
    flips: Flips<'a>,
    scale: Option<T::Real>,
}

impl<T: Lane> RowWork<T> for FrontAndBack<'_, T> {
    #[cfg_attr(optimised, inline(always))]
    fn len(&self) -> usize {
        self.front.len()
    }
    #[cfg_attr(optimised, inline(always))]
    fn at<V: Vector<Lane = T>, const R: usize>(&mut self, isa: V::Isa, at: usize) {
        let (mut a, mut b): ([V; R], [V; R]) =
            (load(isa, self.front, at), load(isa, self.back, at));
        if let Flips::Before(signs) = self.flips {
            negate(isa, &mut a, signs, at);
            negate(isa, &mut b, signs, self.len() + at);
        }
        for (a, b) in a.iter_mut().zip(&mut b) {
            (*a, *b) = (*a + *b, *a - *b);
        }
        if let Flips::After(signs) = self.flips {
            negate(isa, &mut a, signs, at);
            negate(isa, &mut b, signs, self.len() + at);
        }
        store(isa, a, self.scale, self.front, at);
        store(isa, b, self.scale, self.back, at);
    }
}

/// Replaces the two halves of a row by their sum and their difference, and then scales.
#[cfg_attr(optimised, inline(always))]
pub fn butterflies<V: Vector>(
    isa: V::Isa,
    row: &mut [V::Lane],
    flips: &Flips,
    scale: Option<<V::Lane as Lane>::Real>,
) {
    with_features!(V, isa, {
        let (front, back) = row.split_at_mut(row.len() / 2);
        FrontAndBack { back: &mut back[..front.len()], front, flips: *flips, scale }.all::<V>(isa);
    });
}

/// Whether a row of `len` has a kernel in [`rounds`]. Those with a tail are for `f32` alone, which
/// is what vector stores use.
pub fn has_rounds<V: Vector>(len: usize) -> bool {
    let has_tails = size_of::<V::Lane>() == 4;
    len.is_multiple_of(V::LANES)
        && matches!((len / V::LANES, has_tails), (4 | 8 | 16, _) | (12 | 20 | 24, true))
}

/// The forward rotation of a short row, with a round for each run of `signs`. Each round waits for
/// the last, so it pays to keep the row out of memory.
pub fn rounds<V: Vector>(
    isa: V::Isa,
    src: Option<&[V::Lane]>,
    row: &mut [V::Lane],
    signs: &[u8],
    scale: <V::Lane as Lane>::Real,
) {
    let kernel = match row.len() / V::LANES {
        4 => in_registers::<V, 4, 4>,
        8 => in_registers::<V, 8, 8>,
        16 => in_registers::<V, 16, 16>,
        12 if const { size_of::<V::Lane>() == 4 } => in_registers::<V, 12, 8>,
        20 if const { size_of::<V::Lane>() == 4 } => in_registers::<V, 20, 16>,
        24 if const { size_of::<V::Lane>() == 4 } => in_registers::<V, 24, 16>,
        _ => unreachable!("the row has no kernel"),
    };
    kernel(isa, src, row, signs, scale);
}

/// A row of `R` vectors, of which a round transforms `BLOCK`.
fn in_registers<V: Vector, const R: usize, const BLOCK: usize>(
    isa: V::Isa,
    src: Option<&[V::Lane]>,
    row: &mut [V::Lane],
    signs: &[u8],
    scale: <V::Lane as Lane>::Real,
) {
    with_features!(V, isa, {
        network::align_spills::<V, R>();
        let (run, scale) = ((R * V::LANES).div_ceil(8), V::splat(isa, scale));
        let mut vectors: [V; R] = load(isa, src.unwrap_or(row), 0);
        for runs in signs.chunks_exact(if R == BLOCK { run } else { 2 * run }) {
            round::<V, R, BLOCK>(isa, &mut vectors, 0, &runs[..run], scale);
            if const { R > BLOCK } {
                round::<V, R, BLOCK>(isa, &mut vectors, R - BLOCK, &runs[run..], scale);
            }
        }
        store(isa, vectors, (R > BLOCK).then_some(Real::from_f64(TAIL_SCALE)), row, 0);
    });
}

#[cfg_attr(optimised, inline(always))]
fn round<V: Vector, const R: usize, const BLOCK: usize>(
    isa: V::Isa,
    vectors: &mut [V; R],
    start: usize,
    signs: &[u8],
    scale: V,
) {
    Signs::new(signs).apply(isa, vectors, 0, V::LANES);
    let mut block = [scale; BLOCK];
    unrolled!(ROW in BLOCK => block[ROW] = vectors[start + ROW]);
    network::within(isa, &mut block, V::LANE_BITS);
    network::across::<V, BLOCK, HADAMARD>(&mut block);
    unrolled!(ROW in BLOCK => vectors[start + ROW] = block[ROW].times(scale));
    unrolled!(ROW in if R > BLOCK { R / 2 } else { 0 } => {
        let (a, b) = (vectors[ROW], vectors[ROW + R / 2]);
        (vectors[ROW], vectors[ROW + R / 2]) = (a + b, a - b);
    });
}
