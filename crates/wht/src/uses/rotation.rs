//! A seeded random rotation of any width. Its bits are a stored format: see `docs/rotation.md`.

use alloc::vec::Vec;

use bytemuck::cast_slice_mut;
use wht_algebra::internal::Direction::{self, Inverse};

use super::split_mix::SplitMix64;
use crate::driver::element::Wide;
use crate::driver::{Map, Setting, Threads, inherent_calls};
use crate::engine::maps::in_groups;
use crate::error::check_range;
use crate::{Error, Float, Norm, Plan, SimdLevel, Transform, scratch};

/// A random orthogonal map of any width, with no padding, in `O(dim·log dim)`.
///
/// From width 32 on it spreads each coordinate over the others about as a dense random rotation
/// would. Below that, some seeds mix poorly: at width 4, a quarter only permute and negate. The
/// same `dim` and `seed` give the same bits on every machine and in every release. It is not
/// cryptographic.
///
/// ```
/// let rotation = wht::Rotation::<f32>::new(1000, 42)?;
/// let mut row = vec![0.0; 1000];
/// row[7] = 1.0;
/// rotation.forward(&mut row)?;
/// assert!(row.iter().all(|x| x.abs() < 7.0 / 1000_f32.sqrt()));
/// rotation.inverse(&mut row)?;
/// assert!((row[7] - 1.0).abs() < 1e-6);
/// # Ok::<(), wht::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rotation<T: Float> {
    dim: usize,
    seed: u64,
    /// Each has random signs and is orthonormal. With a tail, they take turns on the first and on
    /// the last elements of a row.
    plans: Vec<Plan<Wide<T>>>,
    parallel: bool,
}

impl<T: Float> Rotation<T> {
    /// The rotation of `dim` coordinates that `seed` selects. It keeps up to `4·dim` bits of signs.
    ///
    /// # Errors
    /// If `dim` is 0 or over 2^28, or memory runs out.
    pub fn new(dim: usize, seed: u64) -> Result<Self, Error> {
        Self::on_level(dim, seed, SimdLevel::BEST)
    }

    fn on_level(dim: usize, seed: u64, cap: SimdLevel) -> Result<Self, Error> {
        check_width(dim)?;
        let block: usize = 1 << dim.ilog2();
        let (count, words) = (if dim == block { 3 } else { 4 }, block.div_ceil(64));
        let (mut plans, mut stream) =
            (scratch::collect(count, core::iter::empty())?, SplitMix64(seed));
        for _ in 0..count {
            let flips = scratch::collect(words, stream.by_ref().take(words))?;
            let builder = Plan::builder(block).norm(Norm::Ortho).max_simd(cap);
            plans.push(builder.packed_signs(&flips).build()?);
        }
        Ok(Self { dim, seed, plans, parallel: false })
    }

    /// The length of a row.
    pub fn row_len(&self) -> usize {
        self.dim
    }

    inherent_calls!();

    /// The seed. With the length of a row, it is all that there is to store.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The same map on no more than this level, for the tests.
    #[doc(hidden)]
    pub fn __capped(self, cap: SimdLevel) -> Result<Self, Error> {
        Ok(Self { parallel: self.parallel, ..Self::on_level(self.dim, self.seed, cap)? })
    }
}

/// Rotations are equal if their widths and seeds are.
impl<T: Float> PartialEq for Rotation<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.dim, self.seed) == (other.dim, other.seed)
    }
}

impl<T: Float> Transform<T> for Rotation<T> {}

impl<T: Float> Map<T> for Rotation<T> {
    #[inline]
    fn setting(&self) -> Setting<'_> {
        let threads = Threads::Driver.if_parallel(self.parallel);
        Setting { backend: &self.plans[0].backend, row_len: self.dim, threads }
    }

    #[inline]
    fn map_rows(
        &self,
        direction: Direction,
        src: Option<&[Wide<T>]>,
        rows: &mut [Wide<T>],
    ) -> Result<(), Error> {
        let (count, block) = (self.plans.len(), self.plans[0].row_len());
        in_groups(self.dim, src, rows, |mut src, rows, ahead| {
            if self.dim > block
                && let Some(src) = src.take()
            {
                rows.copy_from_slice(src);
            }
            for done in 0..count {
                ahead.ask(done, count);
                let step = if direction == Inverse { count - 1 - done } else { done };
                if self.dim == block {
                    self.plans[step].apply(direction, src.take(), rows);
                    continue;
                }
                for row in rows.chunks_mut(self.dim) {
                    let part = &mut row[step % 2 * (self.dim - block)..][..block];
                    self.plans[step].apply(direction, None, part);
                }
                if done == 1 {
                    rows.chunks_mut(self.dim).for_each(exchange_odd_places);
                }
            }
        });
        Ok(())
    }
}

pub(super) fn check_width(dim: usize) -> Result<(), Error> {
    check_range("the width of a rotation", dim as u64, 1, 1 << 28)
}

/// Exchanges the odd places of the two halves. Just under a power of two, the head and the tail
/// barely overlap, and nothing else would carry energy between them.
fn exchange_odd_places<C: bytemuck::Pod>(row: &mut [C]) {
    let (front, back) = row.split_at_mut(row.len() / 2);
    let words_per_place = (size_of::<C>() / size_of::<u32>()) as u32;
    exchange_words(cast_slice_mut(front), cast_slice_mut(back), words_per_place);
}

/// Exchanges the words whose index has `bit`. The compiler vectorises this, and not a plain swap.
#[inline(never)]
fn exchange_words(front: &mut [u32], back: &mut [u32], bit: u32) {
    for (index, (x, y)) in front.iter_mut().zip(back).enumerate() {
        let change = if index as u32 & bit == 0 { 0 } else { *x ^ *y };
        (*x, *y) = (*x ^ change, *y ^ change);
    }
}
