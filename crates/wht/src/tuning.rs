//! Every size that was chosen for speed, with its reason. None of them changes a result.

pub const CACHE_LINE_BYTES: usize = 64;

/// A block of this size gets all of its stages before the next is touched. It is half of a small
/// L1 cache, which leaves room for a source or for signs.
pub const L1_BLOCK_BYTES: usize = 16 << 10;

/// The stages of a pass outside such a block. Its rows share their cache sets, and most L1
/// caches have eight ways.
pub const FAR_PASS_BITS: u32 = 3;

/// From this row length on, a pass does its first columns one by one so that the rest are
/// aligned. On shorter rows those columns cost more than the split cache lines do.
pub const ALIGN_FROM_BYTES: usize = 2 << 10;

/// Rows up to this size reverse their bits tile by tile. A tile uses only a part of each cache
/// line, which is cheap while the row stays in L2. Longer rows go strip by strip.
pub const DIRECT_TILE_BYTES: usize = 256 << 10;

/// The side of a square strip: the largest that is no bigger than an L1 block.
pub const fn strip_bits<T>() -> u32 {
    (L1_BLOCK_BYTES / size_of::<T>()).ilog2() / 2
}

/// The elements of the largest buffer on the stack: a strip, or a block of a permutation.
pub const SCRATCH_LEN: usize = 4096;

/// A linear permutation moves runs of `2^4` elements, which is a cache line of f32.
pub const RUN_BITS: u32 = 4;

/// The least work for a thread. Waking one takes about as long as transforming half of this.
#[cfg(feature = "rayon")]
pub const TASK_BYTES: usize = 256 << 10;
