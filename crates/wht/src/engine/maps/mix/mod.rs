//! The *mix* of `KroneckerPlan`, which is the product of its matrix with the blocks of each row. This
//! chooses one of three kernels for it.

mod few_blocks;
mod many_blocks;
mod pending_rows;
mod side_by_side;

pub use few_blocks::FewBlocks;
pub use pending_rows::PendingRows;
use wht_algebra::Matrix;
use wht_algebra::internal::Direction;

use self::many_blocks::ManyBlocks;
use self::pending_rows::room;
use crate::engine::Computed;
use crate::kernel::maps::mix::short_blocks::Picks;
use crate::kernel::maps::mix::{MixKernels, Term, Terms};
use crate::simd::{Backend, Lane, MAX_BYTES, Real};
use crate::tuning::{FEW_BLOCKS, PICKED_ROWS, SMALL_ROW_LEN, SMALL_SCRATCH_BYTES};
use crate::{Error, SimdLevel};

/// The product of a Hadamard matrix or its transpose with the blocks.
#[derive(Clone, Debug)]
pub struct Mix<T: Lane> {
    of_rows: RowMix<T>,
    /// A large matrix has none. Its terms take far longer than a transposition.
    pub of_columns: Option<FewBlocks<T>>,
}

#[derive(Clone, Debug)]
enum RowMix<T: Lane> {
    Few(FewBlocks<T>),
    Many(ManyBlocks<T>),
    /// Blocks that are shorter than a vector. Long rows of them are faster side by side.
    Short {
        mixing: Mixing<T>,
        picks: Picks,
        side_by_side: Option<ManyBlocks<T>>,
    },
}

/// What each kernel must know besides the matrix.
#[derive(Clone, Copy, Debug)]
struct Mixing<T: Lane> {
    backend: Backend,
    lanes: usize,
    scale: T::Real,
    blocks: usize,
    block: usize,
}

impl<T: Computed> Mixing<T> {
    fn capped(self, cap: SimdLevel) -> Self {
        let backend = Backend::best(cap);
        Self { backend, lanes: 1 << T::geometry(&backend).lane_bits, ..self }
    }

    fn row_len(&self) -> usize {
        self.blocks * self.block
    }

    fn kernels(&self) -> &dyn MixKernels<T> {
        T::mix_kernels(&self.backend)
    }
}

impl<T: Computed> Mix<T> {
    pub fn new(
        cap: SimdLevel,
        matrix: &Matrix,
        direction: Direction,
        len: usize,
        scale: f64,
    ) -> Result<Self, Error> {
        let (blocks, entries) = (matrix.shape()[0], matrix.entries());
        let entry = |row, column: usize| match direction {
            Direction::Forward => entries[row * blocks + column],
            Direction::Inverse => entries[column * blocks + row],
        };
        // The one entry of the order 1 stands for both of a pair.
        let terms: Terms = &|row, pair| {
            Term::new(entry(row, 2 * pair), entry(row, (2 * pair + 1).min(blocks - 1)))
        };
        let (scale, block) = (Real::from_f64(scale), len / blocks);
        let mixing =
            Mixing { backend: Backend::Scalar, lanes: 1, scale, blocks, block }.capped(cap);
        let of_columns =
            (blocks <= FEW_BLOCKS).then(|| FewBlocks::new(mixing, terms)).transpose()?;
        Ok(Self { of_rows: RowMix::new(mixing, terms)?, of_columns })
    }

    pub fn on_rows(&self, mut rows: PendingRows<T>) {
        match &self.of_rows {
            RowMix::Few(mix) => mix.on_rows(rows),
            RowMix::Many(mix) => mix.on_rows(rows),
            RowMix::Short { mixing, picks, side_by_side } => {
                if let Some(mix) = side_by_side {
                    mix.side_by_side(&mut rows);
                }
                let (kernels, piece) = (mixing.kernels(), picked_together::<T>(mixing.row_len()));
                rows.through_buffer(piece, |from, to| {
                    kernels.short_blocks(picks, mixing.scale, from, to)
                });
            }
        }
    }
}

impl<T: Computed> RowMix<T> {
    fn new(mixing: Mixing<T>, terms: Terms) -> Result<Self, Error> {
        let (Mixing { backend, lanes, blocks, block, .. }, len) = (mixing, mixing.row_len());
        if block >= lanes && blocks <= FEW_BLOCKS {
            return FewBlocks::new(mixing, terms).map(Self::Few);
        }
        if let Some(mix) = ManyBlocks::new(mixing, terms, block)? {
            return Ok(Self::Many(mix));
        }
        if block < lanes && lanes <= len && blocks > 2 && T::geometry(&backend).has_optional_kernels
        {
            // The copies pay only with many terms. The widest vectors pick as fast as they load.
            let is_widest = lanes * size_of::<T>() == MAX_BYTES;
            let picks_faster = len <= SMALL_ROW_LEN || is_widest && lanes <= 4 * block;
            let side_by_side =
                if picks_faster { None } else { ManyBlocks::new(mixing, terms, usize::MAX)? };
            let picks = Picks::new::<T>(terms, [blocks, block], lanes)?;
            return Ok(Self::Short { mixing, picks, side_by_side });
        }
        let narrower = Backend::with_vectors_of(lanes / 2 * size_of::<T>(), backend);
        Self::new(mixing.capped(narrower.map_or(SimdLevel::Scalar, Backend::level)), terms)
    }
}

/// The elements that go through the buffer together, for rows of `len` with short blocks.
fn picked_together<T>(len: usize) -> usize {
    let group = PICKED_ROWS * len;
    let short_groups = (SMALL_SCRATCH_BYTES / size_of::<T>()) >> group.next_power_of_two().ilog2();
    if group <= room::<T>(len) { group * short_groups.max(1) } else { len }
}
