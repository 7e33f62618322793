//! The rotation of RaBitQ-Library and Lance. Its bits are a stored format: see `docs/rotation.md`.

use core::fmt;

use wht_algebra::internal::Direction;

use super::rotation::check_width;
use super::split_mix::SplitMix64;
use crate::driver::element::Wide;
use crate::driver::{Map, Setting, Threads, inherent_calls};
use crate::engine::maps::in_groups;
use crate::engine::maps::kac::{ROUNDS, Rounds};
use crate::error::{check_len, check_range};
use crate::{Error, Float, SimdLevel, Transform};

/// The random orthogonal map of RaBitQ-Library and Lance, for any even width.
///
/// It is four rounds of random signs and a transform. Use it for data that those libraries have
/// stored or will read, and where you keep the signs rather than a seed. With
/// [`unpadded`](Self::unpadded) it has RaBitQ-Library's bits. For an odd width
/// there is [`Rotation`](crate::Rotation).
///
/// ```
/// use wht::KacRotation;
///
/// let rotation = KacRotation::<f32>::new(768, 42)?;
/// let (vector, mut rotated) = (vec![0.25; 768], vec![0.0; 768]);
/// rotation.forward_into(&vector, &mut rotated)?;
///
/// let stored = rotation.signs().to_vec();
/// KacRotation::<f32>::with_signs(768, &stored)?.inverse(&mut rotated)?;
/// assert!((rotated[0] - 0.25).abs() < 1e-5);
/// # Ok::<(), wht::Error>(())
/// ```
#[derive(Clone)]
pub struct KacRotation<T: Float> {
    rounds: Rounds<Wide<T>>,
    parallel: bool,
}

impl<T: Float> KacRotation<T> {
    /// The rotation of `dim` coordinates that `seed` selects.
    ///
    /// # Errors
    /// If `dim` is 0, odd and not 1, or over 2^28, or memory runs out.
    pub fn new(dim: usize, seed: u64) -> Result<Self, Error> {
        let len = sign_len(dim)?;
        let bytes = SplitMix64(seed).flat_map(u64::to_le_bytes);
        Ok(Self { rounds: Rounds::new(dim, bytes.take(len))?, parallel: false })
    }

    /// The rotation with these signs: four runs of `⌈dim / 8⌉` bytes. In each round, element `i`
    /// is negated if bit `i % 8` of byte `i / 8` of that round's run is set.
    ///
    /// It copies the signs and works out nothing from them, so it is cheap enough to call for
    /// each vector.
    ///
    /// # Errors
    /// If the signs have another length, and as for [`KacRotation::new`].
    pub fn with_signs(dim: usize, signs: &[u8]) -> Result<Self, Error> {
        check_len("the signs, in bytes,", signs.len(), sign_len(dim)?)?;
        Ok(Self { rounds: Rounds::new(dim, signs.iter().copied())?, parallel: false })
    }

    /// The same rotation for vectors of `width` that are padded with zeros to this one's rows.
    ///
    /// RaBitQ-Library pads, and sizes its transforms by the width *before* that. So without this,
    /// the results differ from its own wherever the padding reaches a power of two.
    ///
    /// ```
    /// let rotation = wht::KacRotation::<f32>::new(128, 42)?.unpadded(100)?;
    /// assert_eq!(rotation.row_len(), 128);
    /// # Ok::<(), wht::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `width` is more than the length of a row, or less than half of it.
    pub fn unpadded(self, width: usize) -> Result<Self, Error> {
        let dim = self.row_len() as u64;
        check_range("the width before padding", width as u64, dim.div_ceil(2), dim)?;
        Ok(Self { rounds: self.rounds.sized_by(width, SimdLevel::BEST), ..self })
    }

    /// The signs, to store and give to [`KacRotation::with_signs`].
    pub fn signs(&self) -> &[u8] {
        self.rounds.signs()
    }

    /// The length of a row.
    pub fn row_len(&self) -> usize {
        self.rounds.dim()
    }

    inherent_calls!();

    /// The width that [`unpadded`](Self::unpadded) was given, or else the length of a row. Store it
    /// with the signs.
    pub fn unpadded_width(&self) -> usize {
        self.rounds.unpadded_width()
    }

    /// The same map on no more than this level, for the tests.
    #[doc(hidden)]
    pub fn __capped(self, cap: SimdLevel) -> Result<Self, Error> {
        let width = self.unpadded_width();
        Ok(Self { rounds: self.rounds.sized_by(width, cap), ..self })
    }
}

/// Rotations are equal if their two widths and their signs are.
impl<T: Float> PartialEq for KacRotation<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.row_len(), self.unpadded_width(), self.signs())
            == (other.row_len(), other.unpadded_width(), other.signs())
    }
}

impl<T: Float> Transform<T> for KacRotation<T> {}

impl<T: Float> Map<T> for KacRotation<T> {
    #[inline]
    fn setting(&self) -> Setting<'_> {
        let threads = Threads::Driver.if_parallel(self.parallel);
        Setting { backend: self.rounds.backend(), row_len: self.row_len(), threads }
    }

    #[inline]
    fn map_rows(
        &self,
        direction: Direction,
        src: Option<&[Wide<T>]>,
        rows: &mut [Wide<T>],
    ) -> Result<(), Error> {
        in_groups(self.row_len(), src, rows, |src, rows, ahead| {
            self.rounds.run(direction, src, rows, ahead)
        });
        Ok(())
    }
}

impl<T: Float> fmt::Debug for KacRotation<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KacRotation").field("dim", &self.row_len()).finish_non_exhaustive()
    }
}

/// The bytes of signs that a rotation of this width has.
fn sign_len(dim: usize) -> Result<usize, Error> {
    check_width(dim)?;
    if dim % 2 == 1 && dim > 1 {
        return Err(Error::OddWidth { dim });
    }
    Ok(ROUNDS * dim.div_ceil(8))
}
