//! Every size that was chosen for speed, with its reason. None of them changes a result.

pub const CACHE_LINE_BYTES: usize = 64;

/// A block of this size gets all of its stages before the next is touched. It is half of a small
/// L1 cache, which leaves room for a source or for signs.
pub const L1_BLOCK_BYTES: usize = 16 << 10;

/// Up to this size, a row with no options has a second kernel that does not look for any.
pub const LEAN_ROW_BYTES: usize = 1 << 10;

/// Fewer elements than this that do not fill whole vectors are all left to the scalar kernels.
pub const FEW_ELEMENTS: usize = 64;

/// Short rows take each of their steps together in groups of this size.
pub const ROW_GROUP_BYTES: usize = 4 << 10;

/// The largest part of a row that is reversed through a buffer. The two must share the L1 cache.
pub const SCATTER_BYTES: usize = 16 << 10;

/// The stages of a pass outside an L1 block. Its rows share their cache sets, and most L1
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

/// The longest row of columns whose last vector may overlap the one before it. In a longer one,
/// the columns that are left over are few enough to be done one by one.
pub const NARROW_ROW_BYTES: usize = 2 << 10;

/// The elements of a buffer on the stack: a block of a permutation, a strip, or a short row.
pub const SCRATCH_LEN: usize = 4096;

/// The most stack that such a buffer may take, as another may be nested inside it.
pub const SCRATCH_BYTES: usize = 32 << 10;

/// Work on rows of up to `SMALL_ROW_LEN` elements takes a buffer of this size, so
/// that it fits a stack of 8 KiB.
pub const SMALL_SCRATCH_BYTES: usize = 2 << 10;
pub const SMALL_ROW_LEN: usize = 256;

/// From this size on, the 16 rows of a tile fall into one set of L1. Tiles whose vectors are half a
/// cache line then go through a buffer.
pub const STRIPS_FROM_BYTES: usize = 64 << 10;

/// The longest row that a linear permutation copies to the stack whole, and the most stack that
/// this may take. For so few buffers, sweeps cost more than they save.
pub const GATHERED_ROW_LEN: usize = 1 << 14;
pub const GATHERED_ROW_BYTES: usize = 64 << 10;

/// A linear permutation moves runs of `2^4` elements, which is a cache line of f32.
pub const RUN_BITS: u32 = 4;

/// The least work for a thread. Waking one takes about as long as transforming half of this.
pub const TASK_BYTES: usize = 256 << 10;
