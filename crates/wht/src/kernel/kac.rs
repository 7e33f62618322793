//! The loops of `KacRotation`: its sweeps between transforms, and all its rounds on a short row.

use super::network::{self, HADAMARD, unrolled};
use super::strided::Window;
use super::{Finish, Signs};
use crate::simd::{Lane, Single, Vector};

/// The bytes that must follow the last sign, as signs are read eight bytes at a time.
pub const SIGN_PADDING: usize = 8;

/// When element `i` is negated if bit `i % 8` of byte `i / 8` is set.
#[derive(Clone, Copy)]
pub enum Flips<'a> {
    Never,
    Before(&'a [u8]),
    After(&'a [u8]),
}

/// Work on `R` vectors at any position.
trait Sweep<T: Lane> {
    fn len(&self) -> usize;
    fn at<V: Vector<Lane = T>, const R: usize>(&mut self, isa: V::Isa, at: usize);

    /// Takes several vectors at a time, then single ones, and then single elements.
    #[inline(always)]
    fn all<V: Vector<Lane = T>>(&mut self, isa: V::Isa) {
        // The signs of one step must fit a word, whichever bit of a byte they start at.
        let done = match const { V::LANES <= 8 } {
            true => self.from::<V, 4>(isa, 0),
            false => self.from::<V, 2>(isa, 0),
        };
        let done = self.from::<V, 1>(isa, done);
        self.from::<Single<T>, 1>((), done);
    }

    #[inline(always)]
    fn from<V: Vector<Lane = T>, const R: usize>(&mut self, isa: V::Isa, mut at: usize) -> usize {
        while self.len() - at >= R * V::LANES {
            self.at::<V, R>(isa, at);
            at += R * V::LANES;
        }
        at
    }
}

#[inline(always)]
fn load<V: Vector, const R: usize>(isa: V::Isa, from: &[V::Lane], at: usize) -> [V; R] {
    Window::new(V::LANES).load(isa, from, at)
}

#[inline(always)]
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

#[inline(always)]
fn negate<V: Vector>(isa: V::Isa, vectors: &mut [V], signs: &[u8], position: usize) {
    let word = signs[position / 8..].first_chunk().expect("the signs are padded");
    let flips = u64::from_le_bytes(*word) >> (position % 8);
    for (index, vector) in vectors.iter_mut().enumerate() {
        *vector = vector.flipped(V::masks(isa, (flips >> (index * V::LANES)) as u32));
    }
}

struct Flip<'a, T: Lane> {
    other: Option<&'a [T]>,
    row: &'a mut [T],
    signs: &'a [u8],
    scale: Option<T::Real>,
}

impl<T: Lane> Sweep<T> for Flip<'_, T> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.row.len()
    }
    #[inline(always)]
    fn at<V: Vector<Lane = T>, const R: usize>(&mut self, isa: V::Isa, at: usize) {
        let mut vectors: [V; R] = load(isa, self.other.unwrap_or(self.row), at);
        negate(isa, &mut vectors, self.signs, at);
        store(isa, vectors, self.scale, self.row, at);
    }
}

/// Negates, and then scales. `other` is the input, unless that is in `row`.
#[inline(always)]
pub fn flip<V: Vector>(
    isa: V::Isa,
    other: Option<&[V::Lane]>,
    row: &mut [V::Lane],
    signs: &[u8],
    scale: Option<<V::Lane as Lane>::Real>,
) {
    V::run(
        isa,
        #[inline(always)]
        move || Flip { other, row, signs, scale }.all::<V>(isa),
    );
}

struct Halves<'a, T: Lane> {
    front: &'a mut [T],
    back: &'a mut [T],
    flips: Flips<'a>,
    scale: Option<T::Real>,
}

impl<T: Lane> Sweep<T> for Halves<'_, T> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.front.len()
    }
    #[inline(always)]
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
#[inline(always)]
pub fn butterflies<V: Vector>(
    isa: V::Isa,
    row: &mut [V::Lane],
    flips: &Flips,
    scale: Option<<V::Lane as Lane>::Real>,
) {
    V::run(
        isa,
        #[inline(always)]
        move || {
            let (front, back) = row.split_at_mut(row.len() / 2);
            Halves { back: &mut back[..front.len()], front, flips: *flips, scale }.all::<V>(isa);
        },
    );
}

/// The most vectors in a row of [`rounds`].
pub const MAX_ROUND_VECTORS: usize = 16;

/// Signs, a transform and the scale, once for each run of `signs`, on a row of 4 vectors or more.
/// Each round waits for the last, so on a short row it pays to keep the row out of memory.
pub fn rounds<V: Vector>(
    isa: V::Isa,
    other: Option<&[V::Lane]>,
    row: &mut [V::Lane],
    signs: &[u8],
    scale: <V::Lane as Lane>::Real,
) {
    macro_rules! sizes {
        ($($size:literal)*) => { match row.len() / V::LANES {
            $($size => V::run(isa, #[inline(always)] move || {
                network::align_spills::<V, $size>();
                let mut vectors: [V; $size] = load(isa, other.unwrap_or(row), 0);
                for run in signs.chunks_exact(($size * V::LANES).div_ceil(8)) {
                    Signs::new(run).apply(isa, &mut vectors, 0, V::LANES);
                    network::within(isa, &mut vectors, V::LANE_BITS);
                    network::across::<V, $size, HADAMARD>(&mut vectors);
                    unrolled!(ROW in $size => vectors[ROW % $size] = vectors[ROW % $size].times(V::splat(isa, scale)));
                }
                store(isa, vectors, None, row, 0);
            }),)*
            _ => unreachable!("the row does not fit the registers"),
        }};
    }
    sizes!(4 8 16);
}
