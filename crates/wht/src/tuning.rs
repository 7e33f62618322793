//! Every size that was chosen for speed, with its reason. None of them changes a result.
//! Those that differ between instruction sets are in `simd/shape.rs`.

#![cfg_attr(
    not(all(feature = "alloc", feature = "ndarray")),
    expect(dead_code, reason = "some are for those")
)]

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

/// Rows beyond these count for nothing when a block is cut across for threads. Short ranges of many
/// rows would leave the prefetcher no time to start.
pub const SPLIT_ROWS: usize = 16;

/// Integers are seldom transformed a row a call, and have short kernels only up to this fraction of
/// the size that floats do. Those beyond a leaf make such a call 1.2 to 2.7 times as fast.
pub const INTEGER_SHORT_ROW_DIVISOR: usize = 8;

/// Rows of columns of this size, two to a vector, are reversed faster on their own than by tiles.
pub const UNTILED_ROW_BYTES: usize = 16;

/// Up to so many columns, a linear ordering permutes them as one row.
pub const GATHERED_COLUMNS: usize = 16;

/// Lines of this size or more are asked for ahead of time.
pub const PREFETCHED_LINE_BYTES: usize = 8 * PREFETCH_BYTES;

/// To unroll or inline the bit reversal of larger places would only be more code.
pub const SMALL_PLACE_BYTES: usize = 16;

/// The rows of a Kronecker length that share the lookup of a shuffle, and hide each other's latency.
pub const PICKED_ROWS: usize = 4;

/// Its short blocks stand side by side in strips of up to so many vectors, which fill the adders.
pub const STRIP_VECTORS: usize = 8;

/// The elements of a view with gaps that are converted together, which is a group of half floats.
pub const GAPPED_RUN: usize = 16;

/// The least columns of half floats that go through a buffer together, to convert whole vectors.
pub const HALF_STRIP_COLUMNS: usize = 128;
