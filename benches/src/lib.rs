//! What the benchmarks have in common: data, and the loop that anybody would write.

pub mod race;

use std::ops::{Add, Deref, DerefMut, Sub};

/// Data at a chosen distance from a 64-byte boundary.
pub struct Placed<T> {
    memory: Vec<T>,
    range: std::ops::Range<usize>,
}

impl<T: Copy + Default> Placed<T> {
    /// A copy of `data` that starts `offset_bytes` after a boundary.
    pub fn new(data: &[T], offset_bytes: usize) -> Self {
        let mut memory = vec![T::default(); data.len() + 128];
        let start = memory.as_ptr().align_offset(64) + offset_bytes / size_of::<T>();
        let range = start..start + data.len();
        memory[range.clone()].copy_from_slice(data);
        Self { memory, range }
    }
}

impl<T> Deref for Placed<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.memory[self.range.clone()]
    }
}

impl<T> DerefMut for Placed<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.memory[self.range.clone()]
    }
}

/// Repeatable numbers in (-1, 1).
pub fn noise() -> impl Iterator<Item = f64> {
    let step = |state: &u64| Some(state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1));
    std::iter::successors(Some(0x1234_5678_9abc_def1), step)
        .map(|state| state as i64 as f64 / 2_f64.powi(63))
}

/// Hadamard order by butterflies at the distances 1, 2, 4, …, as textbooks write it.
#[inline(always)]
pub fn plain_loop<T: Copy + Add<Output = T> + Sub<Output = T>>(row: &mut [T]) {
    plain_loop_by(row, |a, b| (*a, *b) = (*a + *b, *a - *b));
}

/// The modulus of [`modular_butterfly`].
pub const PRIME: u32 = 998_244_353;

/// The sum and the difference of two residues.
#[inline(always)]
pub fn modular_butterfly(a: &mut u32, b: &mut u32) {
    (*a, *b) = ((*a + *b) % PRIME, (*a + PRIME - *b) % PRIME);
}

/// [`plain_loop`] with any butterfly.
#[inline(always)]
pub fn plain_loop_by<T>(row: &mut [T], butterfly: impl Fn(&mut T, &mut T)) {
    let mut distance = 1;
    while distance < row.len() {
        for block in row.chunks_exact_mut(2 * distance) {
            let (lower, upper) = block.split_at_mut(distance);
            for (a, b) in lower.iter_mut().zip(upper) {
                butterfly(a, b);
            }
        }
        distance *= 2;
    }
}
