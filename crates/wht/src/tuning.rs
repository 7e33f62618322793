//! Every size that was chosen for speed, with its reason.
//!
//! The results are the same for any sizes that pass the assertions here, and other sizes do not
//! build. The sizes that differ between instruction sets are in `simd/shape.rs`.

#![cfg_attr(
    not(all(feature = "alloc", feature = "ndarray")),
    allow(dead_code, reason = "some sizes are only for those features")
)]

/// A size that only large data reaches. The tests build with `--cfg wht_small_sizes`, so that
/// thousands of small calls take the path that it starts.
const fn or_in_tests(tuned: usize, small: usize) -> usize {
    if cfg!(wht_small_sizes) { small } else { tuned }
}

/// States what the code relies on. The reason is the message of the build that fails.
macro_rules! requires {
    ($relation:expr, $reason:literal) => {
        const _: () = assert!($relation, $reason);
    };
}

/// These describe the machine and the types, and are no choices.
pub const CACHE_LINE_BYTES: usize = 64;
pub const WIDEST_VECTOR_BYTES: usize = 64;
const WIDEST_ELEMENT_BYTES: usize = 16;

/// With wide vectors, a row of floats up to this size has a kernel of its own.
pub const SHORT_ROW_BYTES: usize = 16 << 10;
requires!(SHORT_ROW_BYTES.is_power_of_two(), "it is the size of a row");
requires!(SHORT_ROW_BYTES <= 16 << 10, "the tables of short kernels end at 4096 f32");

/// A block of this size gets all of its stages before the next is touched. It is half of a small
/// L1 cache, which leaves room for a source or for signs.
pub const L1_BLOCK_BYTES: usize = 16 << 10;
requires!(L1_BLOCK_BYTES.is_power_of_two(), "a block is whole vectors and whole bytes of signs");
requires!(L1_BLOCK_BYTES >= SHORT_ROW_BYTES, "a short kernel's row is one block");

/// Up to this size, a row with no options has a second kernel that does not look for any.
pub const LEAN_ROW_BYTES: usize = 1 << 10;
requires!(LEAN_ROW_BYTES >= 8 * WIDEST_ELEMENT_BYTES, "a longer row has whole bytes of signs");

/// Fewer elements than this that do not fill whole vectors are all left to the scalar kernels.
pub const FEW_ELEMENTS: usize = 64;

/// Short rows take each of their steps together in groups of this size.
pub const ROW_GROUP_BYTES: usize = 4 << 10;
requires!(ROW_GROUP_BYTES.is_power_of_two(), "a group divides a long row");
requires!(ROW_GROUP_BYTES <= SCRATCH_BYTES, "a group goes through a buffer on the stack");

/// The largest part of a row that is reversed through a buffer. The two must share the L1 cache.
pub const SCATTER_BYTES: usize = 16 << 10;
requires!(SCATTER_BYTES >= SHORT_ROW_BYTES, "a short kernel has no other way to reverse");
requires!(SCATTER_BYTES <= SCRATCH_BYTES, "the buffer is on the stack");

/// The stages of a pass outside an L1 block. Its lines share their cache sets, and most L1
/// caches have eight ways.
pub const FAR_PASS_BITS: u32 = 3;
requires!(FAR_PASS_BITS == 3, "the passes on lines and the tiles have kernels for eight lines");

/// A block of this size or more outgrows a large L3 cache. Its last two passes run together on
/// ranges of columns, so that it is read once for both. On smaller blocks that is slower.
pub const FAR_BLOCK_BYTES: usize = or_in_tests(32 << 20, 2 * SHORT_ROW_BYTES);
requires!(FAR_BLOCK_BYTES >= 2 * SHORT_ROW_BYTES, "a short kernel has no double pass");

/// The width of such a range: long enough to stream, and with 64 lines still small enough for L3.
pub const COLUMN_RANGE_BYTES: usize = or_in_tests(16 << 10, WIDEST_VECTOR_BYTES);
requires!(COLUMN_RANGE_BYTES > 0, "a range has columns");
requires!(COLUMN_RANGE_BYTES.is_multiple_of(WIDEST_VECTOR_BYTES), "a range is whole vectors");

/// From this size on, the steps that reverse bits ask for their data ahead of time.
pub const PREFETCH_FROM_BYTES: usize = or_in_tests(4 << 20, 2 * SHORT_ROW_BYTES);
requires!(PREFETCH_FROM_BYTES >= 2 * SHORT_ROW_BYTES, "a short kernel has no prefetched tiles");

/// Those steps then visit their squares in groups, by this many bits at each end of the centre, so
/// that a page of memory is used whole while its address is in the TLB.
pub const PAGE_GROUP_BITS: u32 = 4;

/// How far ahead a pass outside the caches asks for its lines. The hardware stops at each page.
pub const PREFETCH_BYTES: usize = 512;

/// The same for a leaf, which is one stream and is the first to touch the data.
pub const LEAF_PREFETCH_BYTES: usize = 2 << 10;

/// From this size of a line on, a pass does its first columns one by one so that the rest are
/// aligned. On shorter lines those columns cost more than the split cache lines do.
pub const ALIGN_FROM_BYTES: usize = or_in_tests(2 << 10, WIDEST_VECTOR_BYTES);

/// The longest line of columns whose last vector may overlap the one before it. In a longer one,
/// the columns that are left over are few enough to be done one by one.
pub const NARROW_LINE_BYTES: usize = or_in_tests(2 << 10, 2 * WIDEST_VECTOR_BYTES);
requires!(
    NARROW_LINE_BYTES >= 2 * WIDEST_VECTOR_BYTES,
    "a line of one vector and a part is narrow"
);

/// The elements of a buffer on the stack: a block of a permutation, some tiles, or a short row.
pub const SCRATCH_LEN: usize = 4096;
requires!(SCRATCH_LEN == 4096, "the manual promises no allocation up to this length");

/// The most stack that such a buffer may take, as another may be nested inside it.
pub const SCRATCH_BYTES: usize = 32 << 10;
requires!(
    SCRATCH_BYTES == 32 << 10,
    "that is SCRATCH_LEN of f64, and a third of the promised stack"
);

/// Work on rows of up to `SMALL_ROW_LEN` elements takes a buffer of this size, so
/// that it fits a stack of 8 KiB.
pub const SMALL_SCRATCH_BYTES: usize = 2 << 10;
pub const SMALL_ROW_LEN: usize = 256;
requires!(SMALL_ROW_LEN == 256, "the manual promises a small stack up to this length");
requires!(SMALL_SCRATCH_BYTES == 8 * SMALL_ROW_LEN, "that is one such row of f64");

/// From this size on, the 16 lines of a tile fall into one set of L1. Tiles whose vectors are half a
/// cache line then go through a buffer.
pub const BUFFERED_TILES_FROM_BYTES: usize = or_in_tests(64 << 10, 2 * SCRATCH_LEN);
requires!(BUFFERED_TILES_FROM_BYTES >= 2 * SCRATCH_LEN, "such a row of i16 fills the buffer");

/// The longest row that a linear permutation copies to the stack whole, and the most stack that
/// this may take. For so few buffers, sweeps cost more than they save.
pub const GATHERED_ROW_LEN: usize = or_in_tests(1 << 14, SCRATCH_LEN);
pub const GATHERED_ROW_BYTES: usize = 64 << 10;
requires!(GATHERED_ROW_LEN.is_power_of_two(), "it is the length of a row");
requires!(GATHERED_ROW_LEN >= SCRATCH_LEN, "the sweeps of a longer row fill their buffer");
requires!(GATHERED_ROW_LEN <= 1 << 14, "the largest buffer has the length 2^14");
requires!(GATHERED_ROW_BYTES == SCRATCH_LEN * WIDEST_ELEMENT_BYTES, "the largest frame holds that");

/// A linear permutation moves runs of `2^4` elements, which is a cache line of f32.
pub const RUN_BITS: u32 = 4;
requires!(RUN_BITS == 4, "the gather is unrolled for runs of 16");

/// The least work for a thread. Waking one takes about as long as transforming half of this.
pub const TASK_BYTES: usize = or_in_tests(256 << 10, 1 << 10);
requires!(TASK_BYTES.is_power_of_two(), "a plan finds the lengths to share by a mask");
requires!(TASK_BYTES >= WIDEST_ELEMENT_BYTES * FEW_ELEMENTS, "a few elements are not shared");

/// When threads share the columns of a block, the size of a task counts at most so many of its lines.
/// Short ranges of many lines would leave the prefetcher no time to start.
pub const SPLIT_LINES: usize = 16;

/// Integers are seldom transformed a row a call, and have short kernels only up to this fraction of
/// the size that floats do. Those beyond a leaf make such a call 1.2 to 2.7 times as fast.
pub const INTEGER_SHORT_ROW_DIVISOR: usize = 8;
requires!(INTEGER_SHORT_ROW_DIVISOR.is_power_of_two(), "it divides the size of a row");
requires!(
    SHORT_ROW_BYTES / INTEGER_SHORT_ROW_DIVISOR < BUFFERED_TILES_FROM_BYTES,
    "a short kernel has no buffered tiles"
);

/// Lines of columns of this size, two to a vector, are reversed faster on their own than by tiles.
pub const UNTILED_LINE_BYTES: usize = 16;

/// Up to so many columns, a linear ordering permutes them as one row.
pub const GATHERED_COLUMNS: usize = 16;

/// Lines of this size or more are asked for ahead of time.
pub const PREFETCHED_LINE_BYTES: usize = or_in_tests(8 * PREFETCH_BYTES, CACHE_LINE_BYTES);

/// To unroll or inline the bit reversal of larger places would only be more code.
pub const SMALL_PLACE_BYTES: usize = 16;

/// The rows of a Kronecker length that share the lookup of a shuffle, and hide each other's latency.
pub const PICKED_ROWS: usize = 4;
requires!(PICKED_ROWS > 0, "a group has rows");

/// The table of a Kronecker length's terms takes half of a small L1 cache.
pub const TABLE_BYTES: usize = or_in_tests(16 << 10, 1 << 10);
requires!(TABLE_BYTES <= 16 << 10, "it shares the promised stack with the largest buffer");

/// With up to so many blocks, a term is used too seldom to pay for its negation in a table.
pub const FEW_BLOCKS: usize = 40;

/// The elements of a view with gaps that are converted together, which is a group of half floats.
pub const GAPPED_RUN: usize = 16;
requires!(GAPPED_RUN > 0, "a run has elements");

/// A narrower input is converted and mapped in pieces of this size, which stay in L1 in between.
pub const WIDENED_PIECE_BYTES: usize = or_in_tests(8 << 10, WIDEST_VECTOR_BYTES);

/// The columns of a strip: of half floats for a plan, and of any type for a map that needs rows.
/// Shorter lines would leave memory idle, and longer ones crowd the caches.
pub const WIDENED_STRIP_COLUMNS: usize = or_in_tests(256, 32);
pub const TRANSPOSED_STRIP_COLUMNS: usize = or_in_tests(128, 32);
requires!(WIDENED_STRIP_COLUMNS > 0 && TRANSPOSED_STRIP_COLUMNS > 0, "a strip has columns");

/// An array that needs no conversion is transposed where it lies, in strips of up to so many columns.
/// That is a tenth faster than through a copy of each band.
pub const DIRECT_STRIP_COLUMNS: usize = or_in_tests(512, 64);

/// A strip of long columns has fewer of them, so that it fits this size, but at least so many.
pub const STRIP_BYTES: usize = or_in_tests(4 << 20, 16 << 10);
pub const STRIP_LEAST_COLUMNS: usize = 8;
requires!(STRIP_BYTES <= 4 << 20, "with the list of its lines, a strip is promised to fit 8 MiB");
requires!(STRIP_LEAST_COLUMNS > 0 && STRIP_LEAST_COLUMNS <= 8, "or else 16 columns");

/// The fewest lines of a band. Lines that lie a power of two apart share a set of L1, which has eight ways.
pub const BAND_LINES: usize = 8;
requires!(BAND_LINES > 0, "a band has lines");

/// Threads share columns in multiples of this, so that two seldom write one cache line.
pub const SHARED_COLUMNS: usize = 16;
requires!(SHARED_COLUMNS > 0, "a thread has columns");

/// A map of blocks takes columns as they are if the lines of a block have so many elements. For fewer,
/// its calls cost more than a transposition.
pub const PACKED_BLOCK_LEN: usize = or_in_tests(256, 16);

/// A `BlockRotation` also needs so many columns for that, as it negates each line by a loop of its own.
pub const SIGNED_LINE_LEN: usize = or_in_tests(16, 8);

/// How many lines ahead a strip asks for its data.
pub const LINES_AHEAD: isize = 16;

/// Rows that lie a multiple of this apart share their cache sets, and so get padding in a buffer.
pub const CROWDED_PITCH_BYTES: usize = 1 << 10;

/// From this size on, a block of a `BlockRotation` gets a call of its own, which applies its signs.
/// The signs of shorter ones take a sweep of their own, and many blocks share a call.
pub const SIGNED_BLOCK_LEN: usize = 256;
requires!(SIGNED_BLOCK_LEN >= 32, "a block's signs cover the widest vector");
requires!(SIGNED_BLOCK_LEN * 8 <= ROW_GROUP_BYTES, "a group is whole shorter blocks");
