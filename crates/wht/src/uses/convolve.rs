//! XOR convolution, as a product of spectra.

use alloc::vec::Vec;

use crate::element::Computed;
use crate::error::check_len;
use crate::{Element, Error, Ordering, Plan, scratch, transform_by};

/// The XOR, or dyadic, convolution: output `k` is the sum of `a[i]·b[i ^ k]` over all `i`.
///
/// For integers the answer is exact whenever it fits the type, however large the values on the
/// way are.
///
/// ```
/// let product = wht::xor_convolve(&[1, 2, 3, 4, 5, 6, 7, 8], &[9, 10, 11, 12, 13, 14, 15, 16])?;
/// assert_eq!(product, [492, 488, 476, 472, 428, 424, 412, 408]);
/// # Ok::<(), wht::Error>(())
/// ```
///
/// # Errors
/// If the lengths differ or are no power of two, an integer output does not fit the type, or
/// memory runs out. Two empty slices give an empty result.
pub fn xor_convolve<T: Element>(a: &[T], b: &[T]) -> Result<Vec<T>, Error> {
    check_len("the second slice", b.len(), a.len())?;
    if a.is_empty() {
        return Ok(Vec::new());
    }
    wht_algebra::internal::log2(a.len())?;
    let computed = |x: &[T]| {
        let mut copy = scratch::zeros(x.len())?;
        T::to_computed(x, &mut copy);
        Ok::<_, Error>(copy)
    };
    let product = Convolves::convolve(computed(a)?, computed(b)?)?;
    let mut result = scratch::zeros(a.len())?;
    T::from_computed(&product, &mut result);
    Ok(result)
}

/// The XOR convolution of `a` with itself. Complex values are not conjugated.
///
/// ```
/// assert_eq!(wht::xor_autocorrelate(&[1, -1, 2, 0])?, [6, -2, 4, -4]);
/// # Ok::<(), wht::Error>(())
/// ```
///
/// # Errors
/// As for [`xor_convolve`].
pub fn xor_autocorrelate<T: Element>(a: &[T]) -> Result<Vec<T>, Error> {
    xor_convolve(a, a)
}

pub trait Convolves: Sized {
    fn convolve(a: Vec<Self>, b: Vec<Self>) -> Result<Vec<Self>, Error>;
}

macro_rules! convolves {
    ($($type:ty),* => |$a:ident, $b:ident| $body:expr) => {$(
        impl Convolves for $type {
            #[inline]
            fn convolve($a: Vec<Self>, $b: Vec<Self>) -> Result<Vec<Self>, Error> {
                $body
            }
        }
    )*};
}

convolves!(f32, f64 => |a, b| rounded(a, b, |x, y| x * y));
convolves!(i16, i32, i64 => |a, b| exact(&a, &b));
#[cfg(feature = "num-complex")]
convolves!(num_complex::Complex<f32>, num_complex::Complex<f64> => |a, b| rounded(a, b, |x, y| x * y));

fn rounded<T: Computed>(
    mut a: Vec<T>,
    mut b: Vec<T>,
    times: impl Fn(T, T) -> T,
) -> Result<Vec<T>, Error> {
    let plan = Plan::new(a.len(), Ordering::Hadamard)?;
    plan.forward(&mut a)?;
    plan.forward(&mut b)?;
    a.iter_mut().zip(b).for_each(|(x, y)| *x = times(*x, y));
    plan.inverse(&mut a)?;
    Ok(a)
}

fn exact<T: Copy + Into<i64> + TryFrom<i128>>(a: &[T], b: &[T]) -> Result<Vec<T>, Error> {
    let overflow = Error::Overflow { bits: 8 * size_of::<T>() as u32 };
    let product = match in_i64(widened(a)?, widened(b)?) {
        Some(product) => widened(&product)?,
        None => in_i128(widened(a)?, widened(b)?).ok_or(overflow)?,
    };
    let narrowed = product.iter().map_while(|&wide| T::try_from(wide).ok());
    let result = scratch::collect(a.len(), narrowed)?;
    (result.len() == a.len()).then_some(result).ok_or(overflow)
}

fn widened<T: Copy + Into<i64>, W: From<i64>>(x: &[T]) -> Result<Vec<W>, Error> {
    scratch::collect(x.len(), x.iter().map(|&x| W::from(x.into())))
}

/// The vectorised way. `None` if a value on the way is too large for it.
fn in_i64(mut a: Vec<i64>, mut b: Vec<i64>) -> Option<Vec<i64>> {
    let plan = Plan::new(a.len(), Ordering::Hadamard).ok()?;
    plan.forward_checked(&mut a).and_then(|()| plan.forward_checked(&mut b)).ok()?;
    for (x, y) in a.iter_mut().zip(b) {
        *x = x.checked_mul(y)?;
    }
    plan.inverse(&mut a).ok().map(|()| a)
}

/// No value on the way is over N times the largest output, so an overflow here means that an
/// output does not fit `i64`.
fn in_i128(mut a: Vec<i128>, mut b: Vec<i128>) -> Option<Vec<i128>> {
    let transform = |data: &mut [i128]| {
        let mut fits = true;
        let butterfly = |x: &mut i128, y: &mut i128| match x.checked_add(*y).zip(x.checked_sub(*y))
        {
            Some(results) => (*x, *y) = results,
            None => fits = false,
        };
        transform_by(data, Ordering::Hadamard, butterfly).ok().filter(|()| fits)
    };
    transform(&mut a)?;
    transform(&mut b)?;
    for (x, y) in a.iter_mut().zip(b) {
        *x = x.checked_mul(y)?;
    }
    transform(&mut a)?;
    let bits = a.len().ilog2();
    a.iter_mut().for_each(|x| *x >>= bits);
    Some(a)
}
