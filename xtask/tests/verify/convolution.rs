//! XOR convolution against its double sum.

use num_bigint::BigInt;
use num_complex::Complex;
use wht::{Error, xor_autocorrelate, xor_convolve};

use crate::support::*;

fn double_sum<T: std::iter::Sum>(len: usize, product: impl Fn(usize, usize) -> T) -> Vec<T> {
    (0..len).map(|k| (0..len).map(|i| product(i, i ^ k)).sum()).collect()
}

#[test]
fn integers_are_exact_or_refused() {
    fn exact<T: Number + Into<BigInt> + TryFrom<BigInt>>(random: &mut Random) {
        let (width, mut fitted) = (T::INTEGER_BITS.unwrap(), 0);
        for _ in 0..1000 {
            let (len, a_bits) = (1 << random.below(6), 1 + random.below(width as usize) as u32);
            let b_bits = if random.below(5) == 0 {
                width
            } else {
                (width + 3 - a_bits).saturating_sub(random.below(7) as u32).clamp(1, width)
            };
            let [a, b] = [a_bits, b_bits]
                .map(|bits| random.vec(len, |random| T::from_integer(random.signed(bits))));
            let sums = double_sum(len, |i, j| a[i].into() * b[j].into());
            let expected: Result<Vec<T>, _> = sums.into_iter().map(T::try_from).collect();
            fitted += usize::from(expected.is_ok());
            assert_eq!(
                xor_convolve(&a, &b),
                expected.map_err(|_| Error::Overflow { bits: width }),
                "{a:?} {b:?}"
            );
        }
        assert!((200..800).contains(&fitted), "{fitted} of 1000 fitted");
    }
    let mut random = Random::new();
    for_each_type!(exact(&mut random): i16, i32, i64);
    // The spectra are far too large for the type, and cancel.
    assert_eq!(xor_convolve(&[i64::MAX; 4], &[i64::MAX, -i64::MAX, 5, -5]), Ok(vec![0; 4]));
    assert_eq!(xor_convolve(&[i64::MIN, i64::MAX], &[0, 1]), Ok(vec![i64::MAX, i64::MIN]));
    checked("XOR convolution against the double sum in big integers");
}

#[test]
fn floats_and_autocorrelation_follow_the_double_sum() {
    fn property(mut random: Random) {
        let len = 1 << random.below(8);
        let [a, b] = [(); 2].map(|()| {
            random.vec(len, |random| Complex::new(random.signed(9) as f64, random.signed(9) as f64))
        });
        assert_eq!(xor_convolve(&a, &b), Ok(double_sum(len, |i, j| a[i] * b[j])));
        let real = random.vec(len, |random| random.signed(4) as f32);
        assert_eq!(xor_autocorrelate(&real), Ok(double_sum(len, |i, j| real[i] * real[j])));
    }
    quickcheck(100, property as fn(Random));
}

#[test]
fn lengths_must_agree_and_be_a_power_of_two() {
    assert!(matches!(
        xor_convolve(&[1, 2], &[1]),
        Err(Error::LengthMismatch { found: 1, expected: 2, .. })
    ));
    assert_eq!(xor_autocorrelate(&[1, 2, 3]), Err(Error::NotPowerOfTwo { len: 3 }));
    assert_eq!(xor_autocorrelate::<i32>(&[]), Ok(vec![]));
}

#[test]
fn with_a_modulus_it_equals_the_sums_for_any_inputs() {
    fn property(mut random: Random) {
        let (len, any) = (1 << random.below(8), random.word() as u32 | 1);
        let modulus = random.pick(&[1, 3, 65_535, 998_244_353, u32::MAX, any]);
        let [a, b] = [random.coin(), random.coin()].map(|is_extreme| {
            random.vec(len, |random| {
                if is_extreme { random.pick(&[0, u32::MAX]) } else { random.word() as u32 }
            })
        });
        let sum = |k| (0..len).map(|i| u128::from(a[i]) * u128::from(b[i ^ k])).sum::<u128>();
        let expected = (0..len).map(|k| (sum(k) % u128::from(modulus)) as u32).collect();
        assert_eq!(wht::xor_convolve_mod(&a, &b, modulus), Ok(expected));
    }
    quickcheck(500, property as fn(Random));
    // Each output is N·(-1)², from the largest spectra that this length can have.
    let (len, modulus) = (1 << 22, u32::MAX - 4);
    let minus_ones = vec![modulus - 1; len];
    assert_eq!(wht::xor_convolve_mod(&minus_ones, &minus_ones, modulus), Ok(vec![len as u32; len]));
    assert_eq!(wht::xor_convolve_mod(&[], &[], 3), Ok(vec![]));
    for modulus in [0, 2, 1 << 31] {
        assert_eq!(wht::xor_convolve_mod(&[1], &[1], modulus), Err(Error::EvenModulus { modulus }));
    }
    assert!(wht::xor_convolve_mod(&[1], &[1, 2], 3).is_err());
}

#[test]
fn its_messages_give_a_cure_that_exists() {
    let message = xor_autocorrelate(&[1, 2, 3]).unwrap_err().to_string();
    assert!(message.contains("Pad with zeros") && !message.contains("Rotation"), "{message}");
    let message = xor_autocorrelate(&[i64::MAX, 0]).unwrap_err().to_string();
    assert!(message.contains("smaller inputs") && !message.contains("wider"), "{message}");
}
