//! Everything that can go wrong.

use core::fmt;

use wht_algebra::AlgebraError;

/// Why a call was refused. The data is then as it was before the call.
///
/// ```
/// let error = wht::forward(&mut [1.0; 6], wht::Ordering::Hadamard).unwrap_err();
/// assert_eq!(error, wht::Error::NotPowerOfTwo { len: 6 });
/// assert!(error.to_string().contains("the next one is 8"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's text names its fields")]
pub enum Error {
    /// `len` is zero or no power of two.
    NotPowerOfTwo { len: usize },
    /// Another mistake in an ordering, a matrix or an index.
    Algebra(AlgebraError),
    /// `len` elements are no whole number of rows of `row_len`.
    PartialRow { len: usize, row_len: usize },
    /// The argument `what` has the length `found` where `expected` is needed.
    LengthMismatch { what: &'static str, found: usize, expected: usize },
    /// A shape has this many `elements` (`None` if that overflows), and the data has `len`.
    ShapeMismatch { elements: Option<usize>, len: usize },
    /// An array with this many `dimensions` has no such `axis`.
    NoSuchAxis { axis: usize, dimensions: usize },
    /// This `axis` was named twice.
    RepeatedAxis { axis: usize },
    /// Integers cannot be scaled by this `scale`, as `Norm::Ortho` or the caller asked.
    IntegerScale { scale: f64 },
    /// This `scale`, or the one that undoes it, is zero or not finite in the element type.
    InvalidScale { scale: f64 },
    /// An integer result is no multiple of the `divisor`.
    Inexact { divisor: usize },
    /// A result does not fit an integer of this many `bits`.
    Overflow { bits: u32 },
    /// The allocator refused this many `bytes`.
    OutOfMemory { bytes: u128 },
    /// The `value` of `what` is outside `min..=max`.
    OutOfRange { what: &'static str, value: u64, min: u64, max: u64 },
    /// The entry at `index` of an S-box has a `value` wider than its `output_bits`.
    SboxEntry { index: usize, value: u32, output_bits: u32 },
    /// A matrix of this `shape` is not square with entries ±1 and orthogonal rows.
    NotHadamard { shape: [usize; 2] },
    /// `len` is not the matrix's `order` times a power of two.
    NotOrderTimesPowerOfTwo { len: usize, order: usize },
    /// A `KacRotation` of this odd `dim` would not be orthogonal.
    OddWidth { dim: usize },
    /// A convolution cannot divide by its length modulo this even `modulus`.
    EvenModulus { modulus: u32 },
    /// The `block` of a `BlockRotation` is no power of two that divides its `dim`.
    InvalidBlock { dim: usize, block: usize },
}

impl From<AlgebraError> for Error {
    fn from(error: AlgebraError) -> Self {
        match error {
            AlgebraError::NotPowerOfTwo { len } => Self::NotPowerOfTwo { len },
            AlgebraError::OutOfMemory { bytes } => Self::OutOfMemory { bytes },
            other => Self::Algebra(other),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotPowerOfTwo { len } => {
                AlgebraError::NotPowerOfTwo { len }.fmt(f)?;
                f.write_str(match len {
                    0 => "",
                    _ if len % 4 == 0 => {
                        ". Pad with zeros to that length or, for a transform without padding, \
                         see KroneckerPlan"
                    }
                    _ => ". Pad with zeros to that length",
                })
            }
            Self::Algebra(error) => error.fmt(f),
            Self::PartialRow { len, row_len } => write!(
                f,
                "{len} elements are not a whole number of rows of {row_len}; \
                 the length must be a multiple of {row_len}"
            ),
            Self::LengthMismatch { what, found, expected } => {
                write!(f, "the length of {what} is {found}, but must be {expected}")
            }
            Self::ShapeMismatch { elements: Some(elements), len } => {
                write!(f, "the shape has {elements} elements and the data {len}; they must agree")
            }
            Self::ShapeMismatch { elements: None, len } => write!(
                f,
                "the product of the shape overflows usize; it must be the data's length, {len}"
            ),
            Self::NoSuchAxis { axis, dimensions } => write!(
                f,
                "there is no axis {axis}; with {dimensions} dimensions it must be below {dimensions}"
            ),
            Self::RepeatedAxis { axis } => write!(f, "axis {axis} is named twice; name it once"),
            Self::IntegerScale { scale } => write!(
                f,
                "integers cannot be scaled by {scale}, as Norm::Ortho or a scale asks; \
                 use Norm::Backward, Norm::Forward or Norm::None, or a float type"
            ),
            Self::InvalidScale { scale } => write!(
                f,
                "the scale {scale:e} cannot be applied and undone; both it and 1/(scale·N) \
                 must be finite and not zero in the element type"
            ),
            Self::Inexact { divisor } => write!(
                f,
                "a result is not a multiple of {divisor}, so the integer quotient is not exact; \
                 use Norm::None to skip the division, or a float type"
            ),
            Self::Overflow { bits: 64 } => f.write_str(
                "a result does not fit i64, the widest integer type; use smaller inputs, or floats",
            ),
            Self::Overflow { bits } => {
                write!(f, "a result does not fit i{bits}; use a wider type or smaller inputs")
            }
            Self::OutOfMemory { bytes } => AlgebraError::OutOfMemory { bytes }.fmt(f),
            Self::OutOfRange { what, value, min, max } => {
                write!(f, "{what} is {value}, but must be from {min} to {max}")
            }
            Self::SboxEntry { index, value, output_bits } => write!(
                f,
                "entry {index} of the S-box is {value}, which does not fit {output_bits} output \
                 bits; it needs {}",
                u32::BITS - value.leading_zeros()
            ),
            Self::NotHadamard { shape: [rows, columns] } => write!(
                f,
                "the {rows}x{columns} matrix is no Hadamard matrix; it must be square, with \
                 entries 1 and -1 and orthogonal rows"
            ),
            Self::NotOrderTimesPowerOfTwo { len, order } => {
                write!(f, "length {len} is not the matrix's order, {order}, times a power of two")
            }
            Self::OddWidth { dim } => write!(
                f,
                "KacRotation needs an even width, as it pairs the two halves of a row, and {dim} \
                 is odd; Rotation takes any width"
            ),
            Self::EvenModulus { modulus } => write!(
                f,
                "the modulus {modulus} is even, so a convolution cannot divide by its length; \
                 use an odd modulus, or xor_convolve on i64 and reduce its result"
            ),
            Self::InvalidBlock { dim, block } => write!(
                f,
                "the block is {block}, but must be a power of two that divides the width, {dim}; \
                 the largest is {}",
                dim & dim.wrapping_neg()
            ),
        }
    }
}

impl core::error::Error for Error {}

#[inline]
pub(crate) fn check_rows(len: usize, row_len: usize) -> Result<(), Error> {
    // A division costs as much as a short transform, and most calls can do without.
    let is_whole = match row_len.is_power_of_two() {
        true => len & (row_len - 1) == 0,
        false => len == row_len || len.is_multiple_of(row_len),
    };
    is_whole.then_some(()).ok_or(Error::PartialRow { len, row_len })
}

#[inline]
pub(crate) fn check_len(what: &'static str, found: usize, expected: usize) -> Result<(), Error> {
    (found == expected).then_some(()).ok_or(Error::LengthMismatch { what, found, expected })
}

#[cfg(feature = "alloc")]
pub(crate) fn check_range(what: &'static str, value: u64, min: u64, max: u64) -> Result<(), Error> {
    (min..=max).contains(&value).then_some(()).ok_or(Error::OutOfRange { what, value, min, max })
}
