//! A seeded random rotation of any width. Its bits are a stored format: see `docs/rotation.md`.

use alloc::vec::Vec;

use bytemuck::cast_slice_mut;

use crate::error::{check_range, check_rows};
use crate::tuning::L1_BLOCK_BYTES;
use crate::{Error, Float, Norm, Plan, scratch};

const MAX_DIM: u64 = 1 << 28;

/// A random orthogonal map that spreads each coordinate over all of them, in `O(dim·log dim)`.
///
/// It takes any width with no padding. The same `dim` and `seed` give the same bits on every
/// machine and in every release. It is not cryptographic.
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
    steps: Vec<Step<T>>,
}

#[derive(Clone, Debug)]
enum Step<T: Float> {
    /// Random signs and an orthonormal transform, on the elements from `start` on.
    Transform { start: usize, plan: Plan<T> },
    /// Exchanges the odd places of the two halves. Just under a power of two, the head and the
    /// tail barely overlap, and nothing else would carry energy between them.
    Exchange,
}

impl<T: Float> Rotation<T> {
    /// The rotation of `dim` coordinates that `seed` selects. It keeps up to `4·dim` signs.
    ///
    /// # Errors
    /// If `dim` is 0 or over 2^28, or memory runs out.
    pub fn new(dim: usize, seed: u64) -> Result<Self, Error> {
        check_range("the width of a rotation", dim as u64, 1, MAX_DIM)?;
        let block: usize = 1 << dim.ilog2();
        let mut stream = SplitMix64(seed);
        let mut transform = |start| -> Result<Step<T>, Error> {
            let words = block.div_ceil(64);
            let flips = scratch::collect(words, (0..words).map(|_| stream.next_word()))?;
            let plan = Plan::builder(block).norm(Norm::Ortho).packed_signs(&flips).build()?;
            Ok(Step::Transform { start, plan })
        };
        let steps = match dim - block {
            0 => [transform(0)?, transform(0)?, transform(0)?].into(),
            tail => {
                [transform(0)?, transform(tail)?, Step::Exchange, transform(0)?, transform(tail)?]
                    .into()
            }
        };
        Ok(Self { dim, steps })
    }

    /// The length of a row.
    pub fn row_len(&self) -> usize {
        self.dim
    }

    /// Rotates any whole number of rows in place, without allocating.
    ///
    /// # Errors
    /// If `rows` ends in a partial row.
    pub fn forward(&self, rows: &mut [T]) -> Result<(), Error> {
        self.run(rows, self.steps.iter(), Plan::forward)
    }

    /// Undoes [`Rotation::forward`], up to rounding.
    ///
    /// # Errors
    /// If `rows` ends in a partial row.
    pub fn inverse(&self, rows: &mut [T]) -> Result<(), Error> {
        self.run(rows, self.steps.iter().rev(), Plan::inverse)
    }

    fn run<'a>(
        &self,
        rows: &mut [T],
        steps: impl Iterator<Item = &'a Step<T>> + Clone,
        transform: impl Fn(&Plan<T>, &mut [T]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        check_rows(rows.len(), self.dim)?;
        // Several short rows take each step together, so that their stores have time to land.
        let together = (L1_BLOCK_BYTES / 4 / size_of::<T>() / self.dim).max(1);
        for group in rows.chunks_mut(together * self.dim) {
            for step in steps.clone() {
                let mut rows = group.chunks_exact_mut(self.dim);
                match step {
                    Step::Transform { plan, .. } if plan.row_len() == self.dim => {
                        transform(plan, group)?
                    }
                    Step::Transform { start, plan } => {
                        rows.try_for_each(|row| {
                            transform(plan, &mut row[*start..][..plan.row_len()])
                        })?;
                    }
                    Step::Exchange => rows.try_for_each(exchange_odd_places)?,
                }
            }
        }
        Ok(())
    }
}

fn exchange_odd_places<T: Float>(row: &mut [T]) -> Result<(), Error> {
    T::with_computed(None, row, row.len(), |_, row| {
        let (front, back) = row.split_at_mut(row.len() / 2);
        let words_per_place = (size_of::<T>() / size_of::<u32>()) as u32;
        exchange_words(cast_slice_mut(front), cast_slice_mut(back), words_per_place);
        Ok(())
    })
}

/// Exchanges the words whose index has `bit`. The compiler vectorises this, and not a plain swap.
#[inline(never)]
fn exchange_words(front: &mut [u32], back: &mut [u32], bit: u32) {
    for (index, (x, y)) in front.iter_mut().zip(back).enumerate() {
        let change = if index as u32 & bit == 0 { 0 } else { *x ^ *y };
        (*x, *y) = (*x ^ change, *y ^ change);
    }
}

/// The generator of Steele, Lea and Flood.
struct SplitMix64(u64);

impl SplitMix64 {
    fn next_word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mix = |z: u64, shift: u32, factor: u64| (z ^ z >> shift).wrapping_mul(factor);
        mix(mix(mix(self.0, 30, 0xbf58_476d_1ce4_e5b9), 27, 0x94d0_49bb_1331_11eb), 31, 1)
    }
}
