//! XOR convolution, as a product of spectra.

use alloc::vec::Vec;

use crate::driver::element::{Number, Wide};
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
    let plan = Plan::<Wide<T>>::new(a.len(), Ordering::Hadamard)?;
    let mut result = scratch::zeros(a.len())?;
    if let (Some(_), Some(a), Some(b), Some(integers)) =
        (Wide::<T>::INTEGER, T::as_computed(a), T::as_computed(b), T::as_computed_mut(&mut result))
    {
        exact(a, b, integers)?;
        return Ok(result);
    }
    let computed = |x: &[T]| {
        let mut copy = scratch::zeros(x.len())?;
        T::to_computed(&plan.backend, x, &mut copy);
        Ok::<_, Error>(copy)
    };
    let (mut product, mut b) = (computed(a)?, computed(b)?);
    plan.forward(&mut product)?;
    plan.forward(&mut b)?;
    product.iter_mut().zip(b).for_each(|(x, y)| *x = *x * y);
    plan.inverse(&mut product)?;
    T::from_computed(&plan.backend, &product, &mut result);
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

fn exact<T: Number>(a: &[T], b: &[T], result: &mut [T]) -> Result<(), Error> {
    // The casts are named anew in each closure. Captured, they would be an indirect call an element.
    let casts = || T::INTEGER.expect("only integers are exact");
    let (widen, narrow) = (|x| casts().0(x), |x| casts().1(x));
    let overflow = Error::Overflow { bits: 8 * size_of::<T>() as u32 };
    let in_64_bits = |x: &[T]| scratch::collect(x.len(), x.iter().map(|&x| widen(x)));
    let in_128_bits = |x: &[T]| scratch::collect(x.len(), x.iter().map(|&x| widen(x).into()));
    let store = |(slot, x): (&mut T, i128)| narrow(x).map(|x| *slot = x).ok_or(overflow);
    match in_i64(in_64_bits(a)?, in_64_bits(b)?) {
        Some(wide) => result.iter_mut().zip(wide.into_iter().map(i128::from)).try_for_each(store),
        None => {
            let wide = in_i128(in_128_bits(a)?, in_128_bits(b)?).ok_or(overflow)?;
            result.iter_mut().zip(wide).try_for_each(store)
        }
    }
}

/// The vectorised way. `None` if a value on the way is too large for it.
#[inline]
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
