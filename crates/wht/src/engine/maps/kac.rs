//! The rounds of `KacRotation`, as `docs/rotation.md` specifies them.

use alloc::vec::Vec;

use wht_algebra::internal::Direction::{self, Forward, Inverse};

use super::Ahead;
use super::orthonormal::Orthonormal;
use crate::engine::Computed;
use crate::engine::cut::pieces;
use crate::kernel::maps::kac::{self, Flips, SIGN_PADDING, TAIL_SCALE};
use crate::simd::{Backend, Lane, Real, Target, erased};
use crate::{Error, SimdLevel, scratch};

pub const ROUNDS: usize = 4;
/// From this length on, a round's signs cover the widest vector, so that its transform can apply them.
const FUSED_SIGNS_FROM: usize = 32;

/// The kernels of one instruction set for the sweeps between the transforms.
pub trait KacKernels<T: Lane>: Sync {
    fn flip(&self, src: Option<&[T]>, row: &mut [T], signs: &[u8], scale: Option<f64>);
    fn butterflies(&self, row: &mut [T], flips: &Flips, scale: Option<f64>);
    /// All rounds on each row of `len`, if it is short enough. Says whether it was.
    fn rounds(
        &self,
        len: usize,
        src: Option<&[T]>,
        rows: &mut [T],
        signs: &[u8],
        scale: T::Real,
    ) -> bool;
}

erased!(KacKernels<T: Lane>);

impl<A: Target, T: Lane> KacKernels<T> for A {
    fn flip(&self, src: Option<&[T]>, row: &mut [T], signs: &[u8], scale: Option<f64>) {
        kac::flip::<A::Vector<T>>(self.isa(), src, row, signs, scale.map(Real::from_f64));
    }
    fn butterflies(&self, row: &mut [T], flips: &Flips, scale: Option<f64>) {
        kac::butterflies::<A::Vector<T>>(self.isa(), row, flips, scale.map(Real::from_f64));
    }
    fn rounds(
        &self,
        len: usize,
        src: Option<&[T]>,
        rows: &mut [T],
        signs: &[u8],
        scale: T::Real,
    ) -> bool {
        let fits = A::HAS_OPTIONAL_KERNELS && kac::has_rounds::<A::Vector<T>>(len);
        if const { A::HAS_OPTIONAL_KERNELS } && fits {
            for (src, row) in pieces(src, rows, len) {
                kac::rounds::<A::Vector<T>>(self.isa(), src, row, signs, scale);
            }
        }
        fits
    }
}

#[derive(Clone)]
pub struct Rounds<T: Computed> {
    dim: usize,
    unpadded_width: usize,
    /// The signs of each round, and then padding.
    signs: Vec<u8>,
    transform: Orthonormal<T>,
}

impl<T: Computed> Rounds<T> {
    #[inline]
    pub fn new(dim: usize, signs: impl Iterator<Item = u8>) -> Result<Self, Error> {
        let mut signs = scratch::collect(ROUNDS * dim.div_ceil(8) + SIGN_PADDING, signs)?;
        signs.extend([0; SIGN_PADDING]);
        let transform = Orthonormal::new(1 << dim.ilog2(), SimdLevel::BEST);
        Ok(Self { dim, unpadded_width: dim, signs, transform })
    }

    /// The same rounds with the largest transform that fits this width.
    #[inline]
    pub fn sized_by(self, unpadded_width: usize, cap: SimdLevel) -> Self {
        let transform = Orthonormal::new(1 << unpadded_width.ilog2(), cap);
        Self { unpadded_width, transform, ..self }
    }

    pub fn dim(&self) -> usize {
        self.dim
    }

    pub fn unpadded_width(&self) -> usize {
        self.unpadded_width
    }

    pub fn backend(&self) -> &Backend {
        &self.transform.backend
    }

    pub fn signs(&self) -> &[u8] {
        &self.signs[..self.signs.len() - SIGN_PADDING]
    }

    #[inline]
    pub fn run(&self, direction: Direction, mut src: Option<&[T]>, rows: &mut [T], ahead: Ahead) {
        let (kernels, Orthonormal { len, scale, .. }) =
            (T::kac_kernels(&self.transform.backend), &self.transform);
        // The kernels for all rounds go forward, with the largest transform that fits a row.
        let is_usual = direction == Forward && 2 * len > self.dim;
        if is_usual && kernels.rounds(self.dim, src, rows, self.signs(), *scale) {
            return;
        }
        if self.dim != *len || self.dim < FUSED_SIGNS_FROM {
            return self.in_sweeps(direction, src, rows, ahead);
        }
        for done in 0..ROUNDS {
            ahead.ask(done, ROUNDS);
            let round = if direction == Inverse { ROUNDS - 1 - done } else { done };
            let signs = &self.signs_from(round)[..self.dim / 8];
            self.transform.apply(direction, Some(signs), src.take(), rows);
        }
    }

    /// The signs from those of `round` on.
    fn signs_from(&self, round: usize) -> &[u8] {
        &self.signs[round * self.dim.div_ceil(8)..]
    }

    /// The transform of one round, on the first or the last elements of each row.
    #[inline(always)]
    fn transform_block(&self, round: usize, rows: &mut [T]) {
        let block = self.transform.len;
        for row in rows.chunks_mut(self.dim) {
            let start = round % 2 * (self.dim - block);
            self.transform.apply(Forward, None, None, &mut row[start..][..block]);
        }
    }

    /// The first round's signs and transform.
    #[inline(always)]
    fn start(&self, src: Option<&[T]>, rows: &mut [T]) {
        let (kernels, block) = (T::kac_kernels(&self.transform.backend), self.transform.len);
        let fused = if block >= FUSED_SIGNS_FROM { block } else { 0 };
        let (front_signs, back_signs) = self.signs.split_at(fused / 8);
        for (src, row) in pieces(src, rows, self.dim) {
            let (front, back) = src.map(|src| src.split_at(fused)).unzip();
            kernels.flip(back, &mut row[fused..], back_signs, None);
            let (signs, front) = if fused > 0 { (Some(front_signs), front) } else { (None, None) };
            self.transform.apply(Forward, signs, front, &mut row[..block]);
        }
    }

    /// Each flip is a part of the sweep beside it.
    fn in_sweeps(&self, direction: Direction, src: Option<&[T]>, rows: &mut [T], ahead: Ahead) {
        let (dim, kernels) = (self.dim, T::kac_kernels(&self.transform.backend));
        let has_tail = dim != self.transform.len;
        let quarter = has_tail.then_some(TAIL_SCALE);
        let between = |rows: &mut [T], flips: &Flips, scale| {
            for row in rows.chunks_mut(dim) {
                match flips {
                    _ if has_tail => kernels.butterflies(row, flips, scale),
                    Flips::Before(signs) | Flips::After(signs) => {
                        kernels.flip(None, row, signs, None)
                    }
                    Flips::Never => {}
                }
            }
        };
        if direction == Forward {
            for round in 0..ROUNDS {
                ahead.ask(round, ROUNDS);
                match round {
                    0 => self.start(src, rows),
                    _ => self.transform_block(round, rows),
                }
                match round + 1 {
                    ROUNDS => between(rows, &Flips::Never, quarter),
                    next => between(rows, &Flips::After(self.signs_from(next)), None),
                }
            }
        } else {
            src.inspect(|src| rows.copy_from_slice(src));
            for round in (0..ROUNDS).rev() {
                ahead.ask(ROUNDS - 1 - round, ROUNDS);
                match round + 1 {
                    ROUNDS => between(rows, &Flips::Never, None),
                    next => between(rows, &Flips::Before(self.signs_from(next)), None),
                }
                self.transform_block(round, rows);
            }
            rows.chunks_mut(dim)
                .for_each(|row| kernels.flip(None, row, self.signs_from(0), quarter));
        }
    }
}
