//! The steps of `BlockRotation`: signs, and the transform of each block.

use alloc::vec::Vec;

use wht_algebra::internal::Direction;

use super::orthonormal::Orthonormal;
use crate::engine::Computed;
use crate::engine::cut::pieces;
use crate::kernel::signs::{flip_by_bytes, negate};
use crate::simd::{Backend, Lane, Target, erased};
use crate::tuning::{ROW_GROUP_BYTES, SIGNED_BLOCK_LEN};
use crate::{Error, SimdLevel, scratch};

trait FlipKernel<T> {
    fn flip(&self, src: Option<&[T]>, data: &mut [T], signs: &[u8]);
}

erased!(FlipKernel<T: Lane>);

impl<A: Target, T: Lane> FlipKernel<T> for A {
    fn flip(&self, src: Option<&[T]>, data: &mut [T], signs: &[u8]) {
        flip_by_bytes::<A::Vector<T>>(self.isa(), src, data, signs);
    }
}

#[derive(Clone)]
pub struct SignedBlocks<T: Computed> {
    dim: usize,
    /// The elements that have signs. Those of a short row are repeated, so that rows share a call.
    period: usize,
    signs: Vec<u8>,
    transform: Orthonormal<T>,
}

impl<T: Computed> SignedBlocks<T> {
    const GROUP: usize = ROW_GROUP_BYTES / size_of::<T>();

    pub fn new(dim: usize, block: usize, bytes: impl Iterator<Item = u8>) -> Result<Self, Error> {
        let period = dim * (Self::GROUP / dim).max(1);
        let len = period.div_ceil(8);
        let padded = bytes.take(dim.div_ceil(8)).chain(core::iter::repeat(0));
        let mut signs = scratch::collect(len, padded.take(len))?;
        for at in dim..period {
            let flip = signs[(at - dim) / 8] >> ((at - dim) % 8) & 1;
            signs[at / 8] = signs[at / 8] & !(1 << (at % 8)) | flip << (at % 8);
        }
        Ok(Self { dim, period, signs, transform: Orthonormal::new(block, SimdLevel::BEST) })
    }

    pub fn capped(self, cap: SimdLevel) -> Self {
        Self { transform: Orthonormal::new(self.block(), cap), ..self }
    }

    pub fn dim(&self) -> usize {
        self.dim
    }

    pub fn block(&self) -> usize {
        self.transform.len
    }

    /// Bytes that start with the signs of a row.
    pub fn signs(&self) -> &[u8] {
        &self.signs
    }

    pub fn backend(&self) -> &Backend {
        &self.transform.backend
    }

    /// Maps whole matrices of `count` columns.
    pub fn on_columns(&self, direction: Direction, count: usize, data: &mut [T]) {
        let block = self.block();
        let flip = |first: usize, lines: &mut [T]| {
            for (at, line) in (first..).zip(lines.chunks_exact_mut(count)) {
                if self.signs[at / 8] >> (at % 8) & 1 == 1 {
                    negate(line);
                }
            }
        };
        let starts = (0..self.dim).step_by(block).cycle();
        for (first, lines) in starts.zip(data.chunks_exact_mut(block * count)) {
            if direction == Direction::Forward {
                flip(first, lines);
            }
            self.transform.apply_to_columns(count, lines);
            if direction == Direction::Inverse {
                flip(first, lines);
            }
        }
    }

    pub fn on_rows(&self, direction: Direction, src: Option<&[T]>, rows: &mut [T]) {
        let (block, kernel) = (self.block(), self.backend().kernels::<dyn FlipKernel<T>>());
        if block == self.dim && block >= 32 {
            return self.transform.apply(direction, Some(&self.signs[..block / 8]), src, rows);
        }
        let piece = if block >= SIGNED_BLOCK_LEN { block } else { Self::GROUP };
        for (src, rows) in pieces(src, rows, self.period) {
            for (index, (src, data)) in pieces(src, rows, piece).enumerate() {
                let signs = &self.signs[index * (piece / 8)..];
                if block >= SIGNED_BLOCK_LEN {
                    self.transform.apply(direction, Some(&signs[..block / 8]), src, data);
                } else if direction == Direction::Forward {
                    kernel.flip(src, data, signs);
                    self.transform.apply_to_many(None, data);
                } else {
                    self.transform.apply_to_many(src, data);
                    kernel.flip(None, data, signs);
                }
            }
        }
    }
}
