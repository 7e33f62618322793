//! Several stages across vectors in one sweep over memory.

use core::ops::Range;

use super::network::{self, CROSSED, HADAMARD, Order};
use super::{Finish, radix_bits};
use crate::simd::Vector;

/// The stages across a block of `2^bits` rows of `stride` elements.
#[derive(Clone)]
pub struct Pass {
    pub bits: u32,
    pub stride: usize,
    /// The part of each row to work on: a whole number of vectors.
    pub columns: Range<usize>,
    /// For crossed stages, the column from which the position's next lower bit is set.
    pub crossed_from: Option<usize>,
}

/// Data that can be cut into blocks of `R` rows.
pub trait Rows<T> {
    /// Calls `work` with the position of each block, and the pass's columns of its rows.
    fn for_each<const R: usize>(self, pass: &Pass, work: impl FnMut(usize, [&mut [T]; R]));
}

/// Whole blocks, back to back.
pub struct Blocks<'a, T>(pub &'a mut [T]);

impl<T> Rows<T> for Blocks<'_, T> {
    #[inline(always)]
    fn for_each<const R: usize>(self, pass: &Pass, mut work: impl FnMut(usize, [&mut [T]; R])) {
        let (stride, columns) = (pass.stride, pass.columns.clone());
        let (mut at, mut rest) = (0, self.0);
        while !rest.is_empty() {
            let mut rows = split::<T, R>(&mut rest, stride);
            for row in &mut rows {
                *row = &mut core::mem::take(row)[columns.clone()];
            }
            work(at, rows);
            at += R * stride;
        }
    }
}

#[cfg(feature = "rayon")]
impl<T> Rows<T> for &mut [&mut [T]] {
    #[inline(always)]
    fn for_each<const R: usize>(self, pass: &Pass, mut work: impl FnMut(usize, [&mut [T]; R])) {
        let mut rows = empty_rows::<T, R>();
        for (row, whole) in rows.iter_mut().zip(&mut self[..R]) {
            *row = &mut whole[pass.columns.clone()];
        }
        work(0, rows);
    }
}

#[inline(always)]
pub fn empty_rows<'a, T, const R: usize>() -> [&'a mut [T]; R] {
    core::array::from_fn(|_| Default::default())
}

/// Takes `R` rows off the front of `data`. As slices of one length they share a bounds check.
#[inline(always)]
pub fn split<'a, T, const R: usize>(data: &mut &'a mut [T], stride: usize) -> [&'a mut [T]; R] {
    let mut rows = empty_rows::<T, R>();
    for row in &mut rows {
        (*row, *data) = core::mem::take(data).split_at_mut(stride);
    }
    rows
}

pub fn run<V: Vector>(
    isa: V::Isa,
    pass: &Pass,
    data: impl Rows<V::Lane>,
    finish: &Finish<V::Lane>,
) {
    macro_rules! radices {
        ($($bits:literal)*) => {$(
            if const { $bits <= radix_bits::<V>() } && pass.bits == $bits {
                return match pass.crossed_from {
                    None => sweep::<V, { 1 << $bits }, HADAMARD>(isa, pass, data, finish),
                    Some(_) => sweep::<V, { 1 << $bits }, CROSSED>(isa, pass, data, finish),
                };
            }
        )*};
    }
    radices!(1 2 3 4);
    unreachable!("no pass has {} stages", pass.bits);
}

#[inline(never)]
fn sweep<V: Vector, const R: usize, const ORDER: Order>(
    isa: V::Isa,
    pass: &Pass,
    data: impl Rows<V::Lane>,
    finish: &Finish<V::Lane>,
) {
    V::run(
        isa,
        #[inline(always)]
        move || {
            let (finish, minus_one) = (*finish, network::minus_one::<V>(isa));
            let (first, width, stride) = (pass.columns.start, pass.columns.len(), pass.stride);
            let crossed_from = pass.crossed_from.unwrap_or(0).saturating_sub(first);
            data.for_each::<R>(
                pass,
                #[inline(always)]
                |block, rows| {
                    let mut at = 0;
                    while at < width {
                        let mut vectors = [minus_one; R];
                        for row in 0..R {
                            vectors[row] = V::load(isa, rows[row], at);
                        }
                        if ORDER == CROSSED && at >= crossed_from {
                            network::cross(&mut vectors, minus_one);
                        }
                        network::across_balanced::<V, R, ORDER>(&mut vectors, minus_one);
                        finish.apply(isa, &mut vectors, block + first + at, stride);
                        for row in 0..R {
                            vectors[row].store(rows[row], at);
                        }
                        at += V::LANES;
                    }
                },
            );
        },
    );
}
