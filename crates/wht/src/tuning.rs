//! Every size that was chosen for speed, with its reason. None of them changes a result.

pub const CACHE_LINE_BYTES: usize = 64;

/// A block of this size gets all of its stages before the next is touched. It is half of a small
/// L1 cache, which leaves room for a source or for signs.
pub const L1_BLOCK_BYTES: usize = 16 << 10;

/// The stages of a pass outside such a block. Its rows share their cache sets, and most L1
/// caches have eight ways.
pub const FAR_PASS_BITS: u32 = 3;

/// A block of this size or more outgrows a large L3 cache. Its last two passes run together on
/// ranges of columns, so that it is read once for both. On smaller blocks that is slower.
pub const FAR_BLOCK_BYTES: usize = 32 << 20;

/// The width of such a range: long enough to stream, and with 64 rows still small enough for L3.
pub const COLUMN_RANGE_BYTES: usize = 16 << 10;

/// From this size on, the passes that reverse bits ask for their data ahead of time.
pub const PREFETCH_FROM_BYTES: usize = 4 << 20;

/// Their squares are then visited in groups with this many bits at each end of the centre, so
/// that a page of memory is used whole while its address is in the TLB.
pub const PAGE_GROUP_BITS: u32 = 4;

/// How far ahead a pass outside the caches asks for its rows. The hardware stops at each page.
pub const PREFETCH_BYTES: usize = 512;

/// The same for a leaf, which is one stream and is the first to touch the data.
pub const LEAF_PREFETCH_BYTES: usize = 2 << 10;

/// From this row length on, a pass does its first columns one by one so that the rest are
/// aligned. On shorter rows those columns cost more than the split cache lines do.
pub const ALIGN_FROM_BYTES: usize = 2 << 10;

/// From this row size on, the signs of the first pass are packed. While they stay in cache, a
/// mask for each element is faster.
#[cfg(any(feature = "alloc", test))]
pub const PACKED_FIRST_SIGNS_BYTES: usize = 2 << 20;

/// The same for the last pass. Outside L1 its masks would share cache sets with its rows, and one
/// packed word serves them all.
pub const PACKED_LAST_SIGNS_BYTES: usize = 2 * L1_BLOCK_BYTES;

/// The elements of a buffer on the stack: a block of a permutation, a strip, or a short row.
pub const SCRATCH_LEN: usize = 4096;

/// From this size on, the 16 rows of a tile fall into one set of L1. Tiles whose vectors are half a
/// cache line then go through a buffer.
pub const STRIPS_FROM_BYTES: usize = 64 << 10;

/// The longest row that a linear permutation copies to the stack whole, and the most stack that
/// this may take. For so few buffers, sweeps cost more than they save.
pub const GATHERED_ROW_LEN: usize = 1 << 14;
pub const GATHERED_ROW_BYTES: usize = 128 << 10;

/// A linear permutation moves runs of `2^4` elements, which is a cache line of f32.
pub const RUN_BITS: u32 = 4;

/// The least work for a thread. Waking one takes about as long as transforming half of this.
pub const TASK_BYTES: usize = 256 << 10;
