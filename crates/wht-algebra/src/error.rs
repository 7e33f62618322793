//! What the algebra refuses, and why.

use core::fmt;

/// A mistake in an ordering, a matrix or an index. `?` turns it into `wht::Error`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's text names its fields")]
pub enum AlgebraError {
    /// `len` is zero or no power of two.
    NotPowerOfTwo { len: usize },
    /// `index` is not below `len`.
    IndexOutOfRange { index: usize, len: usize },
    /// A point `x` outside `[0, 1)`.
    PointOutOfRange { x: f64 },
    /// A name that is no ordering.
    UnknownOrdering,
    /// More `rows` than the `limit` of a GF(2) matrix or a Walsh system.
    TooManyRows { rows: usize, limit: usize },
    /// The `mask` of a `row` has bits outside a matrix of this `order`.
    MaskTooWide { row: usize, mask: u32, order: u32 },
    /// This `row` of a GF(2) matrix is zero or the XOR of earlier rows.
    Singular { row: usize },
    /// A GF(2) matrix of this `order` was used with a `len` other than `2^order`.
    OrderMismatch { order: u32, len: usize },
    /// No GF(2) matrix gives this row order; `row` is the first that departs from one.
    NotLinear { row: usize },
    /// This `row` of a matrix is no Walsh function.
    NotWalsh { row: usize },
    /// Matrices of the shapes `left` and `right` cannot be multiplied.
    ShapeMismatch { left: [usize; 2], right: [usize; 2] },
    /// A matrix of this `shape` was given another number of `entries`.
    EntryCount { shape: [usize; 2], entries: usize },
    /// A matrix of this `shape` was given where a square one is needed.
    NotSquare { shape: [usize; 2] },
    /// A dense matrix of this `shape` has more entries than the `limit`.
    MatrixTooLarge { shape: [usize; 2], limit: usize },
    /// An entry of a product does not fit `i32`.
    EntryOverflow,
    /// The `algorithm` computes only the `ordering` named here.
    AlgorithmMismatch { algorithm: &'static str, ordering: &'static str },
    /// Flat-spectrum vectors need a power of four, and `len` is none.
    NotPowerOfFour { len: usize },
    /// The library has no Hadamard matrix of this `order`.
    NoHadamardMatrix { order: usize },
    /// The allocator refused this many `bytes`.
    OutOfMemory { bytes: u128 },
    /// The text names no norm.
    UnknownNorm,
}

impl fmt::Display for AlgebraError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotPowerOfTwo { len } => {
                let next = (len as u128).next_power_of_two();
                write!(f, "length {len} is not a power of two; the next one is {next}")
            }
            Self::IndexOutOfRange { index, len } => {
                write!(f, "index {index} is out of range; it must be below {len}")
            }
            Self::PointOutOfRange { x } => write!(f, "the point {x} is outside [0, 1)"),
            Self::UnknownOrdering => f.write_str(
                "unknown ordering; use hadamard (or natural), sequency (or walsh), \
                 paley (or dyadic), kaczmarz, or linear(mask, ...)",
            ),
            Self::UnknownNorm => f.write_str("unknown norm; use backward, ortho, forward or none"),
            Self::TooManyRows { rows, limit } => {
                write!(f, "{rows} rows are too many; the limit is {limit}")
            }
            Self::MaskTooWide { row, mask, order } => write!(
                f,
                "mask {row} is {mask:#b}, too wide for a matrix of order {order}; \
                 each mask must be below {}",
                1_u128 << order.min(64)
            ),
            Self::Singular { row } => write!(
                f,
                "the matrix is singular: mask {row} (counted from 0) is zero or the XOR of \
                 earlier masks; the masks must be independent. For any other list of rows, transform \
                 in Hadamard order and take those indices of the result"
            ),
            Self::OrderMismatch { order, len } => write!(
                f,
                "a matrix of order {order} is for length {}; length {len} needs {} masks",
                1_u128 << order.min(64),
                len.trailing_zeros()
            ),
            Self::NotLinear { row: 0 } => {
                f.write_str("the row order is not linear: the index at row 0 must be 0")
            }
            Self::NotLinear { row } => write!(
                f,
                "the row order is not linear: the index at row {row} is not the XOR of the \
                 indices at the powers of two that add up to {row}"
            ),
            Self::NotWalsh { row } => write!(
                f,
                "row {row} is no Walsh function; every row must be one of Sylvester's matrix"
            ),
            Self::ShapeMismatch { left: [a, b], right: [c, d] } => {
                write!(f, "cannot multiply {a}x{b} by {c}x{d}; the right matrix needs {b} rows")
            }
            Self::EntryCount { shape: [rows, columns], entries } => write!(
                f,
                "a {rows}x{columns} matrix needs {} entries, not {entries}",
                rows as u128 * columns as u128
            ),
            Self::NotSquare { shape: [rows, columns] } => {
                write!(f, "the matrix is {rows}x{columns}; it must be square")
            }
            Self::MatrixTooLarge { shape: [rows, columns], limit } => write!(
                f,
                "a dense matrix of {rows}x{columns} or more is over the limit of {limit} \
                 entries; use Ordering::entry for single entries, or a Plan to apply it"
            ),
            Self::EntryOverflow => f.write_str("an entry of the product does not fit i32"),
            Self::AlgorithmMismatch { algorithm, ordering } => write!(
                f,
                "`{algorithm}` computes only {ordering} order; `reordered` fits every ordering"
            ),
            Self::NotPowerOfFour { len } => {
                write!(f, "flat-spectrum vectors have a length of 1, 4, 16, 64, ..., not {len}")
            }
            Self::NoHadamardMatrix { order } if order == 0 || order % 4 != 0 => write!(
                f,
                "no Hadamard matrix has order {order}: the order must be 1, 2 or a multiple \
                 of 4; Rotation takes any width"
            ),
            Self::NoHadamardMatrix { order } => write!(
                f,
                "this library has no Hadamard matrix of order {order}; pass your own to \
                 KroneckerPlan::with_matrix, or use Rotation"
            ),
            Self::OutOfMemory { bytes } => {
                write!(f, "cannot allocate {bytes} bytes; use a smaller size")
            }
        }
    }
}

impl core::error::Error for AlgebraError {}

pub(crate) fn check_index(index: usize, len: usize) -> Result<(), AlgebraError> {
    if index >= len {
        return Err(AlgebraError::IndexOutOfRange { index, len });
    }
    Ok(())
}

pub(crate) fn check_point(x: f64) -> Result<(), AlgebraError> {
    if !(0.0..1.0).contains(&x) {
        return Err(AlgebraError::PointOutOfRange { x });
    }
    Ok(())
}

/// An empty vector with room for `len` items.
///
/// # Errors
/// If the allocator refuses.
#[cfg(feature = "alloc")]
pub fn with_room<T>(len: usize) -> Result<alloc::vec::Vec<T>, AlgebraError> {
    let (mut vector, bytes) = (alloc::vec::Vec::new(), len as u128 * size_of::<T>() as u128);
    vector.try_reserve_exact(len).map_err(|_| AlgebraError::OutOfMemory { bytes })?;
    Ok(vector)
}
