//! Which direction is scaled, and by how much.

use core::fmt;
use core::str::FromStr;

use crate::AlgebraError;

/// How a transform and its inverse are scaled, named as in NumPy's FFT.
///
/// | Norm | forward | inverse |
/// |---|---|---|
/// | `Backward` | 1 | 1/N |
/// | `Ortho` | 1/√N | 1/√N |
/// | `Forward` | 1/N | 1 |
/// | `None` | 1 | 1 |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Norm {
    /// The inverse divides by N.
    #[default]
    Backward,
    /// Both directions divide by √N, so both keep lengths and angles.
    Ortho,
    /// The forward transform divides by N, as MATLAB's does.
    Forward,
    /// Neither direction scales: the inverse is the transposed matrix.
    None,
}

impl Norm {
    fn name(self) -> &'static str {
        match self {
            Self::Backward => "backward",
            Self::Ortho => "ortho",
            Self::Forward => "forward",
            Self::None => "none",
        }
    }
}

impl fmt::Display for Norm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Reads `backward`, `ortho`, `forward` or `none`, in any letter case.
impl FromStr for Norm {
    type Err = AlgebraError;

    fn from_str(text: &str) -> Result<Self, AlgebraError> {
        let mut norms = [Self::Backward, Self::Ortho, Self::Forward, Self::None].into_iter();
        let is_named = |norm: &Self| text.trim().eq_ignore_ascii_case(norm.name());
        norms.find(is_named).ok_or(AlgebraError::UnknownNorm)
    }
}

/// A matrix or its transpose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The ordering's own matrix.
    Forward,
    /// Its transpose.
    Inverse,
}

impl Direction {
    /// The direction that undoes this one.
    pub fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Inverse,
            Self::Inverse => Self::Forward,
        }
    }

    /// The correctly rounded factor for a non-zero `len`, if this direction scales.
    #[inline]
    pub fn scale(self, norm: Norm, len: usize) -> Option<f64> {
        match (norm, self) {
            (Norm::Backward, Self::Inverse) | (Norm::Forward, Self::Forward) => {
                Some(1.0 / len as f64)
            }
            (Norm::Ortho, _) => Some(reciprocal_sqrt(len)),
            _ => None,
        }
    }
}

/// `1/√len`, correctly rounded when the odd part of `len` is below 2^16.
///
/// `1.0 / len.sqrt()` rounds twice and is already wrong for 2.
pub fn reciprocal_sqrt(len: usize) -> f64 {
    let fours = len.trailing_zeros() / 2;
    let rest = (len >> (2 * fours)) as u128;
    if rest <= 2 {
        let root = if rest == 1 { 1.0 } else { core::f64::consts::FRAC_1_SQRT_2 };
        return root / (1_u64 << fours) as f64;
    }
    let root = ((1 << 126) / rest).isqrt();
    // The root has at least 55 bits, so a sticky last bit makes the conversion round as the
    // exact root would.
    (root | 1) as f64 / (1_u128 << (63 + fours)) as f64
}
