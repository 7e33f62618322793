//! `wht!`, and the one trait that its code needs.

/// Generates a fully unrolled transform of 1 to 1024 elements.
///
/// ```
/// use wht::wht;
///
/// let spectrum = wht!(8, sequency)([19, -1, 11, -9, -7, 13, -15, 5]);
/// assert_eq!(spectrum, [16, 24, 0, 32, 0, 0, 80, 0]);
///
/// assert_eq!(wht!(4, paley, inverse)([10.0, -4.0, -2.0, 0.0]), [1.0, 2.0, 3.0, 4.0]);
/// assert_eq!(wht!([2, 2], hadamard)([[1, 2], [3, 4]]), [[10, -2], [-4, 0]]);
///
/// wht!(
///     /// Usable in constants.
///     pub const fn walsh4<i32>, 4, sequency
/// );
/// const SPECTRUM: [i32; 4] = walsh4([1, 2, 3, 4]);
/// assert_eq!(SPECTRUM, [10, -4, 0, -2]);
/// ```
///
/// The result is a function `[T; N] -> [T; N]` for any `T: Clone + Add + Sub`. It has no loop,
/// branch or table: exactly `N·log2 N` additions and subtractions, and `N` multiplications if it
/// scales, for which `T` must be [`Scale`]. Each operation is that of `T`: integers overflow as
/// Rust's operators do, and half floats are rounded at each stage, where a plan rounds once.
///
/// | Argument | Forms |
/// |---|---|
/// | head, optional | `pub fn name`, `fn name<f32>` or `const fn name<i32>`, after any attributes. It makes an item, not an expression. |
/// | size | A power of two, or `[rows, columns]` for `[[T; columns]; rows]`: each row, then each column. |
/// | ordering | `hadamard` or `natural`, `sequency` or `walsh`, `paley` or `dyadic`, `kaczmarz`, or `linear(mask, ...)` with the rows of a [`BitMatrix`](crate::BitMatrix). |
/// | `inverse` | The transposed matrix, scaled as the norm says. |
/// | `norm =` | `backward` (the default), `ortho`, `forward` or `none`, as in [`Norm`](crate::Norm). |
/// | `via =` | `good_ascending`, `good_descending`, `bespalov`, `direct_sequency`, `reordered` or `kaczmarz`. Only `good_descending` changes the bits of a float result. |
#[macro_export]
macro_rules! wht {
    ($($arguments:tt)*) => {
        $crate::__expand! { $crate; $($arguments)* }
    };
}

/// A type that [`wht!`] can multiply by its scale: `f32`, `f64` and, with their features,
/// half floats and complex numbers. Implement it to scale a type of your own.
///
/// ```
/// use wht::Scale;
///
/// assert_eq!(3.0_f32.scale(0.5), 1.5);
/// ```
#[diagnostic::on_unimplemented(
    message = "this `wht!` scales its result, and `{Self}` cannot be scaled",
    label = "needs a float or complex type",
    note = "add `norm = none` to skip the scale, or use `Plan` for an exact integer quotient"
)]
pub trait Scale {
    /// `self` times `factor`, which is first rounded to the precision of `self`.
    #[must_use]
    fn scale(self, factor: f64) -> Self;
}

impl Scale for f32 {
    #[inline(always)]
    fn scale(self, factor: f64) -> Self {
        self * factor as f32
    }
}

impl Scale for f64 {
    #[inline(always)]
    fn scale(self, factor: f64) -> Self {
        self * factor
    }
}

#[cfg(feature = "num-complex")]
impl<T: Scale> Scale for num_complex::Complex<T> {
    #[inline(always)]
    fn scale(self, factor: f64) -> Self {
        Self::new(self.re.scale(factor), self.im.scale(factor))
    }
}

#[cfg(feature = "half")]
impl Scale for half::f16 {
    #[inline]
    fn scale(self, factor: f64) -> Self {
        // Unlike `from_f64`, this rounds alike on every processor.
        self * Self::from_f64_const(factor)
    }
}

#[cfg(feature = "half")]
impl Scale for half::bf16 {
    #[inline]
    fn scale(self, factor: f64) -> Self {
        // Unlike `from_f64`, this rounds alike on every processor.
        self * Self::from_f64_const(factor)
    }
}
