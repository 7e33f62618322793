//! XOR convolution modulo an odd number.
//!
//! The transforms are exact in `i64`, so the values are reduced only twice, by Montgomery's method.

use alloc::vec::Vec;

use crate::error::{check_len, check_range};
use crate::{Error, Ordering, Plan, scratch};

/// The reduced products then add up to less than `N² + N·modulus / 2`, by Parseval's identity.
const MAX_LEN: u64 = 1 << 30;

/// [`xor_convolve`](crate::xor_convolve) modulo any odd number. The inputs need not be reduced,
/// and the outputs are.
///
/// ```
/// assert_eq!(wht::xor_convolve_mod(&[1, 2, 3, 4], &[5, 6, 7, 8], 11)?, [4, 2, 7, 5]);
/// # Ok::<(), wht::Error>(())
/// ```
///
/// # Errors
/// If the modulus is even; the lengths differ, are no power of two or are over 2^30; or memory
/// runs out. Two empty slices give an empty result.
#[inline]
pub fn xor_convolve_mod(a: &[u32], b: &[u32], modulus: u32) -> Result<Vec<u32>, Error> {
    if modulus.is_multiple_of(2) {
        return Err(Error::EvenModulus { modulus });
    }
    check_len("the second slice", b.len(), a.len())?;
    if a.is_empty() {
        return Ok(Vec::new());
    }
    let plan = Plan::<i64>::new(a.len(), Ordering::Hadamard)?;
    check_range("the length of a convolution with a modulus", a.len() as u64, 1, MAX_LEN)?;
    let spectrum = |x: &[u32]| {
        let mut wide = scratch::collect(x.len(), x.iter().map(|&x| i64::from(x)))?;
        plan.forward(&mut wide).map(|()| wide)
    };
    let (mut product, montgomery) = (spectrum(a)?, Montgomery::new(modulus));
    product.iter_mut().zip(spectrum(b)?).for_each(|(x, y)| *x = montgomery.product(*x, y));
    plan.forward(&mut product)?;

    // This undoes the factor N, and the 2^-64 of each of the two products.
    let modulus = i64::from(modulus);
    let factor = (a.len().ilog2()..128).fold(1, |power, _| 2 * power % modulus);
    let reduced = |sum| {
        let residue = montgomery.product(sum, factor);
        (if residue < 0 { residue + modulus } else { residue }) as u32
    };
    scratch::collect(a.len(), product.into_iter().map(reduced))
}

#[derive(Clone, Copy)]
struct Montgomery {
    modulus: i64,
    /// The modulus's inverse modulo 2^64.
    inverse: i64,
}

impl Montgomery {
    fn new(modulus: u32) -> Self {
        let modulus = i64::from(modulus);
        // An odd number is its own inverse in three bits, and each of Newton's steps doubles that.
        let step = |x: i64, _| x.wrapping_mul(2_i64.wrapping_sub(modulus.wrapping_mul(x)));
        Self { modulus, inverse: (0..5).fold(modulus, step) }
    }

    /// A residue of `x·y / 2^64` that is within half of the modulus of that quotient.
    #[inline]
    fn product(self, x: i64, y: i64) -> i64 {
        let product = i128::from(x) * i128::from(y);
        let multiple = (product as i64).wrapping_mul(self.inverse);
        (product >> 64) as i64 - ((i128::from(multiple) * i128::from(self.modulus)) >> 64) as i64
    }
}
