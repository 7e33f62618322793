//! The choices that go into a plan, and their checks.

use core::marker::PhantomData;

use wht_algebra::internal::{Direction, RowOrder};

#[cfg(feature = "alloc")]
use super::bits::GivenBits;
use super::route::Route;
use crate::driver::element::RealOf;
use crate::engine::{Arithmetic, Job};
use crate::kernel::Signs;
use crate::simd::{Backend, Real};
use crate::{Element, Error, Norm, Ordering, Plan, SimdLevel};

/// Collects the choices for a [`Plan`]. Get one from [`Plan::builder`].
///
/// ```
/// use wht::{Norm, Ordering, Plan};
///
/// let plan = Plan::<f64>::builder(4).ordering(Ordering::Paley).norm(Norm::Ortho).build()?;
/// let mut row = [1.0, 2.0, 3.0, 4.0];
/// plan.forward(&mut row)?;
/// assert_eq!(row, [5.0, -2.0, -1.0, 0.0]);
/// # Ok::<(), wht::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a builder does nothing until `build` is called"]
pub struct PlanBuilder<'a, T> {
    len: usize,
    ordering: Ordering,
    norm: Norm,
    scale: Option<f64>,
    max_simd: SimdLevel,
    parallel: bool,
    checked: bool,
    #[cfg(feature = "alloc")]
    flips: Option<GivenBits<'a>>,
    element: PhantomData<(T, &'a ())>,
}

impl<T: Element> PlanBuilder<'_, T> {
    pub(crate) fn new(len: usize) -> Self {
        Self {
            len,
            ordering: Ordering::Hadamard,
            norm: Norm::Backward,
            scale: None,
            max_simd: SimdLevel::BEST,
            parallel: false,
            checked: false,
            #[cfg(feature = "alloc")]
            flips: None,
            element: PhantomData,
        }
    }

    /// The order of the outputs. The default is [`Ordering::Hadamard`].
    pub fn ordering(self, ordering: Ordering) -> Self {
        Self { ordering, ..self }
    }

    /// Which direction scales. The default is [`Norm::Backward`].
    pub fn norm(self, norm: Norm) -> Self {
        Self { norm, ..self }
    }

    /// Replaces the norm: the forward transform multiplies by `scale`, and the inverse by
    /// `1 / (scale·N)`. Each is computed in `f64` and then rounded to the element type, or to
    /// `f32` for half floats. Integers take only 1 and `1 / N`.
    ///
    /// ```
    /// let mut row = [1.0, 2.0, 3.0, 4.0];
    /// wht::Plan::<f32>::builder(4).scale(0.5).build()?.forward(&mut row)?;
    /// assert_eq!(row, [5.0, -1.0, -2.0, 0.0]);
    /// # Ok::<(), wht::Error>(())
    /// ```
    pub fn scale(self, scale: f64) -> Self {
        Self { scale: Some(scale), ..self }
    }

    /// The widest instruction set to use. One that the processor lacks is no error.
    pub fn max_simd(self, max_simd: SimdLevel) -> Self {
        Self { max_simd, ..self }
    }

    /// Makes every call of an integer plan refuse to wrap, along axes and in views too: if an
    /// output does not fit, the call gives [`Error::Overflow`] and changes nothing. It has no
    /// effect on floats.
    ///
    /// ```
    /// let plan = wht::Plan::<i16>::builder(8).checked(true).build()?;
    /// let mut block = [1023; 64];
    /// plan.forward_axis(&mut block, &[8, 8], 1)?;
    /// assert!(plan.forward_axis(&mut block, &[8, 8], 0).is_err());
    /// assert_eq!(block[0], 8184);
    /// # Ok::<(), wht::Error>(())
    /// ```
    pub fn checked(self, checked: bool) -> Self {
        Self { checked, ..self }
    }

    /// Shares work of 512 KiB or more among the threads of the caller's rayon pool. The bits do
    /// not change. Rayon may allocate to hand out the work. If its global pool cannot start, the
    /// work stays on the caller's thread. Needs the `rayon` feature.
    #[cfg(feature = "rayon")]
    pub fn parallel(self, parallel: bool) -> Self {
        Self { parallel, ..self }
    }

    /// Checks the choices and makes the plan.
    ///
    /// # Errors
    /// If the length is no power of two or does not match the ordering or the signs, or if the
    /// element type cannot take the norm or the scale.
    pub fn build(self) -> Result<Plan<T>, Error> {
        let order = RowOrder::new(self.ordering, self.len)?;
        let scaling = self.scale.map_or(Scaling::Norm(self.norm), Scaling::Scale);
        let arithmetic: [Arithmetic<RealOf<T>>; 2] = match scaling {
            Scaling::Scale(scale) => scaled_by(scale, self.len)?,
            Scaling::Norm(norm) => by_norm(norm, self.len)?,
        };
        #[cfg(feature = "alloc")]
        let signs = self.flips.map(|flips| flips.to_signs(self.len)).transpose()?;
        #[cfg(not(feature = "alloc"))]
        let signs = None::<&[u8]>;
        let (backend, parallel) = (Backend::best(self.max_simd), self.parallel);
        let routes = [Direction::Forward, Direction::Inverse].map(|direction| {
            let arithmetic = match arithmetic[direction as usize] {
                Arithmetic::Unscaled if self.checked && !RealOf::<T>::IS_FLOAT => {
                    Arithmetic::Checked
                }
                other => other,
            };
            let signs = signs.as_ref().map(|bytes| Signs::new(bytes));
            Route::new(&Job {
                signs,
                parallel,
                ..Job::new(&backend, &order, direction, arithmetic)
            })
        });
        Ok(Plan {
            backend,
            order,
            routes,
            scaling,
            #[cfg(feature = "alloc")]
            signs,
            parallel,
        })
    }
}

#[cfg(feature = "alloc")]
impl<'a, T: Element> PlanBuilder<'a, T> {
    /// Negates input `i` before the transform wherever `flips[i]` is true. The inverse transforms
    /// first and flips last. The plan keeps the signs on the heap, eight to a byte.
    ///
    /// An integer transform that divides gives [`Error::Overflow`] if it must negate `T::MIN`,
    /// even where the quotients would fit. So does a checked inverse if a sum is `-T::MIN`, even
    /// where its sign would make it fit.
    ///
    /// ```
    /// let plan = wht::Plan::<i32>::builder(4).signs(&[false, true, false, false]).build()?;
    /// let mut row = [1, 2, 3, 4];
    /// plan.forward(&mut row)?;
    /// assert_eq!(row, [6, 2, -8, 4]);
    /// # Ok::<(), wht::Error>(())
    /// ```
    pub fn signs(self, flips: &'a [bool]) -> Self {
        Self { flips: Some(GivenBits::Bools(flips)), ..self }
    }

    /// [`signs`](Self::signs) from `⌈N / 64⌉` words: flip `i` is bit `i % 64` of word `i / 64`.
    pub fn packed_signs(self, flips: &'a [u64]) -> Self {
        Self { flips: Some(GivenBits::Packed(flips)), ..self }
    }
}

/// What the user has chosen to scale by.
#[derive(Clone, Copy)]
pub(super) enum Scaling {
    Norm(Norm),
    Scale(f64),
}

/// How one direction of a norm is carried out on `len` elements.
#[inline]
pub(crate) fn arithmetic<R: Real>(
    direction: Direction,
    norm: Norm,
    len: usize,
) -> Result<Arithmetic<R>, Error> {
    match direction.scale(norm, len) {
        None => Ok(Arithmetic::Unscaled),
        Some(scale) if R::IS_FLOAT => Ok(Arithmetic::Scaled(R::from_f64(scale))),
        Some(scale) if norm == Norm::Ortho => Err(Error::IntegerScale { scale }),
        Some(_) => Ok(Arithmetic::Divided),
    }
}

fn by_norm<R: Real>(norm: Norm, len: usize) -> Result<[Arithmetic<R>; 2], Error> {
    Ok([arithmetic(Direction::Forward, norm, len)?, arithmetic(Direction::Inverse, norm, len)?])
}

pub(super) fn scaled_by<R: Real>(scale: f64, len: usize) -> Result<[Arithmetic<R>; 2], Error> {
    let undo = 1.0 / (scale * len as f64);
    let factors = [scale, undo].map(R::from_f64);
    if scale == 1.0 {
        by_norm(Norm::Backward, len)
    } else if undo == 1.0 {
        by_norm(Norm::Forward, len)
    } else if !R::IS_FLOAT {
        Err(Error::IntegerScale { scale })
    } else if factors.iter().all(|factor| factor.to_f64().is_finite() && factor.to_f64() != 0.0) {
        Ok(factors.map(Arithmetic::Scaled))
    } else {
        Err(Error::InvalidScale { scale })
    }
}
