//! The calls that every map has.

#[cfg(feature = "alloc")]
use alloc::boxed::Box;

#[cfg(feature = "ndarray")]
use ndarray::{ArrayViewMut, Axis, Dimension};
use wht_algebra::internal::Direction::{Forward, Inverse};

use super::{Element, FitsIn, Map, rows};
use crate::Error;

/// A *map*: a linear map of rows of one length. [`Plan`](crate::Plan) is one, and so are
/// `KroneckerPlan`, `Rotation`, `KacRotation` and `BlockRotation`.
///
/// Every form of call gives the bits that [`forward`](Self::forward) or [`inverse`](Self::inverse)
/// gives on rows. Half floats are computed in `f32` and rounded once. An error leaves the data as
/// it was.
///
/// ```
/// use wht::{Ordering, Plan, Rotation, Transform};
///
/// let maps: [Box<dyn Transform<f32>>; 2] =
///     [Box::new(Plan::new(64, Ordering::Paley)?), Box::new(Rotation::new(64, 7)?)];
/// for map in maps {
///     let mut matrix = vec![0.0; 64 * 10];
///     matrix[3] = 1.0;
///     map.forward_axis(&mut matrix, &[64, 10], 0)?;
///     map.inverse_axis(&mut matrix, &[64, 10], 0)?;
///     assert!((matrix[3] - 1.0).abs() < 1e-6);
/// }
/// # Ok::<(), wht::Error>(())
/// ```
///
/// The trait is sealed. Its generic methods are not on `dyn Transform<T>` itself, but a `Box` of
/// one has them.
#[expect(private_bounds, reason = "it seals the trait, and hides its items from users")]
pub trait Transform<T: Element>: Send + Sync + Map<T> {
    /// The length of a row.
    #[inline]
    fn row_len(&self) -> usize {
        self.setting().row_len
    }

    /// Maps any whole number of rows in place.
    ///
    /// # Errors
    /// If `rows` ends in a partial row, integers cannot be mapped exactly, or there is no memory
    /// for a long row of half floats.
    #[inline]
    fn forward(&self, rows: &mut [T]) -> Result<(), Error> {
        rows::run(self, Forward, None, rows)
    }

    /// Undoes [`forward`](Self::forward), for floats up to rounding.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    #[inline]
    fn inverse(&self, rows: &mut [T]) -> Result<(), Error> {
        rows::run(self, Inverse, None, rows)
    }

    /// Maps the rows of `src` into `dst`.
    ///
    /// # Errors
    /// If the lengths differ, and as for [`forward`](Self::forward).
    #[inline]
    fn forward_into(&self, src: &[T], dst: &mut [T]) -> Result<(), Error> {
        rows::run(self, Forward, Some(src), dst)
    }

    /// Undoes [`forward_into`](Self::forward_into).
    ///
    /// # Errors
    /// As for [`forward_into`](Self::forward_into).
    #[inline]
    fn inverse_into(&self, src: &[T], dst: &mut [T]) -> Result<(), Error> {
        rows::run(self, Inverse, Some(src), dst)
    }

    /// Maps a row-major array along one axis, in place. The other axes may have any length.
    ///
    /// A plan works where the columns lie, and allocates nothing. Half floats and the other maps
    /// take a strip of columns at a time through a buffer. For each thread, that is at most the
    /// larger of 8 MiB and 16 columns.
    ///
    /// # Errors
    /// If the shape does not match the data, the axis does not exist or is not a row long, the
    /// buffer is refused, and as for [`forward`](Self::forward).
    fn forward_axis(&self, data: &mut [T], shape: &[usize], axis: usize) -> Result<(), Error> {
        super::axis::run(self, Forward, data, shape, axis)
    }

    /// Undoes [`forward_axis`](Self::forward_axis).
    ///
    /// # Errors
    /// As for [`forward_axis`](Self::forward_axis).
    fn inverse_axis(&self, data: &mut [T], shape: &[usize], axis: usize) -> Result<(), Error> {
        super::axis::run(self, Inverse, data, shape, axis)
    }

    /// Maps a view along one axis, in place. Needs the `ndarray` feature.
    ///
    /// The view may be transposed, stepped or reversed, and nothing outside it is touched. It is
    /// fastest if the elements along some axis lie together.
    ///
    /// # Errors
    /// As for [`forward_axis`](Self::forward_axis).
    #[cfg(feature = "ndarray")]
    fn forward_view<D: Dimension>(&self, view: ArrayViewMut<T, D>, axis: Axis) -> Result<(), Error>
    where
        Self: Sized,
    {
        super::view::run(self, Forward, view, axis)
    }

    /// Undoes [`forward_view`](Self::forward_view).
    ///
    /// # Errors
    /// As for [`forward_axis`](Self::forward_axis).
    #[cfg(feature = "ndarray")]
    fn inverse_view<D: Dimension>(&self, view: ArrayViewMut<T, D>, axis: Axis) -> Result<(), Error>
    where
        Self: Sized,
    {
        super::view::run(self, Inverse, view, axis)
    }

    /// Converts rows of a narrower type, which loses nothing, and maps them into `dst`.
    ///
    /// ```
    /// use wht::{Ordering, Plan, Transform};
    ///
    /// let (pixels, mut spectrum) = ([255_u8, 255, 0, 255], [0_i16; 4]);
    /// Plan::new(4, Ordering::Sequency)?.forward_from(&pixels, &mut spectrum)?;
    /// assert_eq!(spectrum, [765, 255, 255, -255]);
    /// # Ok::<(), wht::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`forward_into`](Self::forward_into).
    #[inline]
    fn forward_from<S: FitsIn<T>>(&self, src: &[S], dst: &mut [T]) -> Result<(), Error>
    where
        Self: Sized,
    {
        rows::run_from(self, Forward, src, dst)
    }

    /// Converts as [`forward_from`](Self::forward_from) does, and then takes the inverse.
    ///
    /// # Errors
    /// As for [`forward_into`](Self::forward_into).
    #[inline]
    fn inverse_from<S: FitsIn<T>>(&self, src: &[S], dst: &mut [T]) -> Result<(), Error>
    where
        Self: Sized,
    {
        rows::run_from(self, Inverse, src, dst)
    }

    /// The level in use, for the tests.
    #[doc(hidden)]
    fn __simd(&self) -> crate::SimdLevel {
        self.setting().backend.level()
    }
}

#[cfg(feature = "alloc")]
impl<T: Element, M: Transform<T> + ?Sized> Transform<T> for Box<M> {}

#[cfg(feature = "alloc")]
mod boxed {
    use wht_algebra::internal::Direction;

    use super::{Box, Element, Error, Map};
    use crate::driver::element::Wide;
    use crate::driver::{ColumnWay, Setting};

    impl<T: Element, M: Map<T> + ?Sized> Map<T> for Box<M> {
        fn setting(&self) -> Setting<'_> {
            M::setting(self)
        }
        fn map_rows(
            &self,
            direction: Direction,
            src: Option<&[Wide<T>]>,
            rows: &mut [Wide<T>],
        ) -> Result<(), Error> {
            M::map_rows(self, direction, src, rows)
        }
        fn can_fail(&self, direction: Direction) -> bool {
            M::can_fail(self, direction)
        }
        fn in_one_call(&self, direction: Direction, src: Option<&[T]>, data: &mut [T]) -> bool {
            M::in_one_call(self, direction, src, data)
        }
        fn column_way(&self, count: usize) -> ColumnWay<'_, Wide<T>> {
            M::column_way(self, count)
        }
    }
}

/// The methods that a map of floats has without an import of [`Transform`]. It has a field
/// `parallel`.
#[cfg(feature = "alloc")]
macro_rules! inherent_calls {
    () => {
        /// Shares a call of 512 KiB or more among the threads of the caller's rayon pool. The bits
        /// do not change. Needs the `rayon` feature.
        #[cfg(feature = "rayon")]
        #[must_use]
        pub fn parallel(self, parallel: bool) -> Self {
            Self { parallel, ..self }
        }

        /// Maps any whole number of rows in place. [`Transform`] also has axes, views and narrower
        /// inputs.
        ///
        /// # Errors
        /// If `rows` ends in a partial row, or there is no memory for a long row of half floats.
        pub fn forward(&self, rows: &mut [T]) -> Result<(), Error> {
            Transform::forward(self, rows)
        }

        /// Undoes [`forward`](Self::forward), up to rounding.
        ///
        /// # Errors
        /// As for [`forward`](Self::forward).
        pub fn inverse(&self, rows: &mut [T]) -> Result<(), Error> {
            Transform::inverse(self, rows)
        }

        /// Maps the rows of `src` into `dst`.
        ///
        /// # Errors
        /// If the lengths differ, and as for [`forward`](Self::forward).
        pub fn forward_into(&self, src: &[T], dst: &mut [T]) -> Result<(), Error> {
            Transform::forward_into(self, src, dst)
        }

        /// Undoes [`forward_into`](Self::forward_into), up to rounding.
        ///
        /// # Errors
        /// As for [`forward_into`](Self::forward_into).
        pub fn inverse_into(&self, src: &[T], dst: &mut [T]) -> Result<(), Error> {
            Transform::inverse_into(self, src, dst)
        }
    };
}
#[cfg(feature = "alloc")]
pub(crate) use inherent_calls;
