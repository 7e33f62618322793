//! `wht!` on numbers, and in each of its forms.

use num_bigint::BigInt;
use num_complex::Complex;
use wht::wht;
use wht_expansions::Expansion;
use xtask::definition::{Definition, scale};

use crate::proof::Request;
use crate::support::*;

#[test]
fn the_macro_equals_the_definition_for_every_type_and_norm() {
    fn equivalent<T: Number>(random: &mut Random, expansions: &[Expansion<T>]) {
        for Expansion { arguments, run } in expansions {
            let Request { shape: [_, len], ordering, inverse, norm, .. } = Request::read(arguments);
            let (definition, factor) =
                (Definition::new(ordering, len, inverse), scale(norm, inverse, len));
            let x = random.vec(len, |random| random.signed(10));
            let expected: Vec<T> =
                definition.times(&x).into_iter().map(|y| T::scaled_integer(y, factor)).collect();
            assert_eq!(
                run(&x.into_iter().map(T::from_integer).collect::<Vec<_>>()),
                expected,
                "{arguments}"
            );
            if T::INTEGER_BITS.is_none() {
                let x = random.vec(len, |random| {
                    if random.coin() { T::noise(random) } else { T::special(random, true) }
                });
                assert_same_bits(&run(&x), &promised(&definition, &x, factor), arguments);
            }
        }
    }
    fn property(mut random: Random) {
        equivalent(&mut random, wht_expansions::F32);
        equivalent(&mut random, wht_expansions::F64);
        equivalent(&mut random, wht_expansions::I16);
        equivalent(&mut random, wht_expansions::I32);
        equivalent(&mut random, wht_expansions::I64);
    }
    quickcheck(100, property as fn(Random));
    checked("wht! on 5 types, 5 orderings, 4 norms and both directions by the N² sums");
}

wht!(
    /// A generic item.
    #[must_use]
    #[inline(never)]
    pub(crate) fn walsh8, 8, walsh
);
wht!(const fn paley4<i32>, 4, dyadic);
wht!(const fn ortho2<f32>, 2, natural, norm = ortho);
wht!(const fn mean_grid<f64>, [2, 2], hadamard, inverse);
wht!(fn single<u8>, 1, linear());

#[test]
fn items_are_generic_or_constant() {
    const SPECTRUM: [i32; 4] = paley4([1, 2, 3, 4]);
    const ORTHO: [f32; 2] = ortho2([1.0, 0.0]);
    const MEANS: [[f64; 2]; 2] = mean_grid([[1.0, 2.0], [3.0, 4.0]]);
    assert_eq!(SPECTRUM, [10, -4, -2, 0]);
    assert_eq!(ORTHO, [std::f32::consts::FRAC_1_SQRT_2; 2]);
    assert_eq!(MEANS, [[2.5, -0.5], [-1.0, 0.0]]);
    assert_eq!(single([7]), [7]);
    let big = |x: i32| BigInt::from(x) << 200_u32;
    assert_eq!(
        walsh8([19, -1, 11, -9, -7, 13, -15, 5].map(big)),
        [16, 24, 0, 32, 0, 0, 80, 0].map(big)
    );
}

#[test]
fn complex_numbers_are_scaled() {
    let spectrum = wht!(2, paley, inverse)([Complex::new(1.0_f32, 4.0), Complex::new(3.0, 2.0)]);
    assert_eq!(spectrum, [Complex::new(2.0, 3.0), Complex::new(-1.0, 1.0)]);
}

#[test]
fn arguments_can_come_from_another_macro() {
    macro_rules! forwarded {
        ($visibility:vis $name:ident, $type:ty, $size:expr, $ordering:expr) => {
            wht!($visibility const fn $name<$type>, $size, $ordering,);
        };
    }
    forwarded!(inner, i64, 4, linear(2, 3));
    assert_eq!(inner([1, 2, 3, 4]), [10, -4, 0, -2]);
}

#[test]
fn an_item_can_be_a_method_of_a_generic_type() {
    struct Codec<T>(T);
    impl<T> Codec<T> {
        wht!(pub fn walsh4, 4, sequency, inverse);
    }
    assert_eq!(Codec::<()>::walsh4([10.0, -4.0, 0.0, -2.0]), [1.0, 2.0, 3.0, 4.0]);
}

#[test]
#[expect(non_upper_case_globals, reason = "these are the names that the generated code uses")]
fn the_callers_constants_do_not_clash() {
    const a: i32 = 1;
    const x0: i32 = 2;
    static input: i32 = 3;
    const left: i32 = 4;
    const rows: [[i32; 8]; 8] = [[1; 8]; 8];
    wht!(fn item, 4, sequency);
    assert_eq!(wht!(4, sequency)([a, x0, input, left]), [10, -4, 0, -2]);
    assert_eq!(item([a, x0, input, left]), [10, -4, 0, -2]);
    assert_eq!(wht!([8, 8], paley)(rows)[0][..2], [64, 0]);
}

#[test]
#[cfg(target_arch = "x86_64")]
fn an_item_can_have_target_features() {
    wht!(#[target_feature(enable = "sse2")] fn plain<f32>, 4, sequency);
    wht!(#[cfg_attr(all(), target_feature(enable = "sse2"))] fn conditional, 4, sequency);
    // SAFETY: every x86-64 processor has SSE2.
    let results = unsafe { [plain([1.0, 2.0, 3.0, 4.0]), conditional([1.0, 2.0, 3.0, 4.0])] };
    assert_eq!(results, [[10.0, -4.0, 0.0, -2.0]; 2]);
}
