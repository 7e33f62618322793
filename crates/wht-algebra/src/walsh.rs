//! Rademacher and Walsh functions on `[0, 1)`.

use crate::AlgebraError;
use crate::error::{check_index, check_point};
use crate::linear_map::LinearMap;

const MAX_GENERATORS: usize = 64;

/// The Rademacher function `r_m(x)`: +1 if binary digit `m + 1` of `x` is 0, and -1 if it is 1.
/// The value is exact at every point, dyadic ones included.
///
/// ```
/// # use wht_algebra::rademacher;
/// assert_eq!(rademacher(0, 0.5), Ok(-1));
/// assert_eq!(rademacher(1, 0.5), Ok(1));
/// ```
///
/// # Errors
/// If `x` is outside `[0, 1)`.
pub fn rademacher(m: u32, x: f64) -> Result<i32, AlgebraError> {
    check_point(x)?;
    let (exponent, fraction) = (x.to_bits() >> 52 & 0x7ff, x.to_bits() & ((1 << 52) - 1));
    // x = significand / 2^places
    let (significand, places) = match exponent {
        0 => (fraction, 1074),
        _ => (fraction | 1 << 52, 1075 - exponent as u32),
    };
    let shift = (places - 1).checked_sub(m);
    let digit = shift.and_then(|shift| significand.checked_shr(shift)).unwrap_or(0) & 1;
    Ok(1 - 2 * digit as i32)
}

/// A linear rearrangement of the Walsh functions, given by up to 64 generating functions `R_m`.
///
/// Function `i` of the system is the product of the `R_m` for which bit `m` of `i` is set.
///
/// ```
/// # use wht_algebra::WalshSystem;
/// // R_0 = r_0, R_1 = r_0·r_1, R_2 = r_1·r_2: the start of Walsh's own system.
/// let system = WalshSystem::from_generators(&[0b001, 0b011, 0b110])?;
/// assert_eq!(system.paley_index(5)?, 0b111);
/// assert_eq!(system.function(5, 0.3)?, WalshSystem::sequency().function(5, 0.3)?);
/// assert!(system.is_regular());
/// # Ok::<(), wht_algebra::AlgebraError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WalshSystem {
    generators: LinearMap,
}

impl WalshSystem {
    /// Paley's system: `R_m = r_m`.
    pub fn paley() -> Self {
        Self { generators: LinearMap::from_fn(MAX_GENERATORS, |m| 1 << m) }
    }

    /// Walsh's own system, in which function `i` changes sign `i` times: `R_m = r_(m-1)·r_m`.
    pub fn sequency() -> Self {
        Self { generators: LinearMap::from_fn(MAX_GENERATORS, |m| 1 << m | 1 << m >> 1) }
    }

    /// The system with these generators. Bit `m` of a generator says that `r_m` is a factor.
    ///
    /// # Errors
    /// If there are more than 64, or one is a product of earlier ones.
    pub fn from_generators(paley_indices: &[u64]) -> Result<Self, AlgebraError> {
        let rows = paley_indices.len();
        if rows > MAX_GENERATORS {
            return Err(AlgebraError::TooManyRows { rows, limit: MAX_GENERATORS });
        }
        let generators = LinearMap::from_fn(rows, |m| paley_indices[m]);
        match generators.first_dependent() {
            Some(row) => Err(AlgebraError::Singular { row }),
            None => Ok(Self { generators }),
        }
    }

    /// Where function `index` stands in Paley's system.
    ///
    /// # Errors
    /// If `index` needs a generator that the system lacks.
    pub fn paley_index(&self, index: usize) -> Result<u64, AlgebraError> {
        if let Some(len) = 1_usize.checked_shl(self.generators.images().len() as u32) {
            check_index(index, len)?;
        }
        Ok(self.generators.apply(index as u64))
    }

    /// Function `index` at the point `x`: +1 or -1, exact at every point.
    ///
    /// # Errors
    /// If `index` needs a generator that the system lacks, or `x` is outside `[0, 1)`.
    pub fn function(&self, index: usize, x: f64) -> Result<i32, AlgebraError> {
        check_point(x)?;
        let factors = self.paley_index(index)?;
        (0..u64::BITS).filter(|m| factors >> m & 1 == 1).map(|m| rademacher(m, x)).product()
    }

    /// Whether the system keeps each block of Paley's functions `2^m..2^(m+1)` as a set.
    pub fn is_regular(&self) -> bool {
        self.generators.images().iter().enumerate().all(|(m, generator)| generator >> m == 1)
    }
}
