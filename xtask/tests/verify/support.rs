//! Seeded randomness, the element types behind one trait, and the report of what was checked.

use std::io::Write;

use half::{bf16, f16};
use num_complex::Complex;
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use wht::{BitMatrix, Element, Error, Norm, Ordering, Plan, SimdLevel};
use xtask::definition::Definition;

pub const NAMED: [Ordering; 4] =
    [Ordering::Hadamard, Ordering::Sequency, Ordering::Paley, Ordering::Kaczmarz];
pub const NORMS: [Norm; 4] = [Norm::Backward, Norm::Ortho, Norm::Forward, Norm::None];

/// Writes past the test runner's capture, so that a passing run says what it covered.
pub fn checked(what: impl std::fmt::Display) {
    std::io::stdout().write_all(format!("\n  checked: {what}\n").as_bytes()).unwrap();
}

fn seed() -> u64 {
    std::env::var("WHT_SEED").map_or(1, |seed| seed.parse().expect("WHT_SEED is a number"))
}

pub fn quickcheck(cases: u64, property: impl Testable) {
    let source = Gen::from_size_and_seed(64, seed());
    QuickCheck::new()
        .rng(source)
        .tests(cases)
        .max_tests(cases)
        .min_tests_passed(cases)
        .quickcheck(property);
}

/// A stream of random values. A failing property prints the number that replays it.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Arbitrary for Random {
    fn arbitrary(source: &mut Gen) -> Self {
        Self(
            (0..4).fold(0, |mixed: u64, _| {
                mixed.wrapping_mul(31).wrapping_add(u64::arbitrary(source))
            }),
        )
    }
}

impl Random {
    pub fn new() -> Self {
        Self(seed())
    }

    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0xa076_1d64_78bd_642f);
        let product = u128::from(self.0) * u128::from(self.0 ^ 0xe703_7ed1_a0b4_28db);
        (product >> 64) as u64 ^ product as u64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.word() as usize % bound
    }

    pub fn coin(&mut self) -> bool {
        self.below(2) == 1
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn vec<T>(&mut self, len: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..len).map(|_| make(self)).collect()
    }

    /// An integer that fits `bits` bits with its sign.
    pub fn signed(&mut self, bits: u32) -> i128 {
        (self.word() as i64 >> (64 - bits)).into()
    }

    /// A number in (-1, 1).
    pub fn fraction(&mut self) -> f64 {
        self.signed(64) as f64 / 2_f64.powi(63)
    }

    pub fn bit_matrix(&mut self, bits: u32) -> BitMatrix {
        loop {
            let rows = self.vec(bits as usize, |random| random.below(1 << bits) as u32);
            if let Ok(matrix) = BitMatrix::from_rows(&rows) {
                return matrix;
            }
        }
    }

    /// The named orderings and a linear one.
    pub fn orderings(&mut self, bits: u32) -> [Ordering; 5] {
        let [a, b, c, d] = NAMED;
        [a, b, c, d, Ordering::Linear(self.bit_matrix(bits))]
    }

    pub fn ordering(&mut self, bits: u32) -> Ordering {
        self.orderings(bits)[self.below(5)]
    }
}

/// Every level that this machine has.
pub fn levels() -> Vec<SimdLevel> {
    use SimdLevel::*;
    let is_used =
        |&cap: &SimdLevel| Plan::<f32>::builder(1).max_simd(cap).build().unwrap().simd() == cap;
    [Scalar, Sse2, Sse42, Avx2, Avx512, Neon, Simd128].into_iter().filter(is_used).collect()
}

/// Every non-singular matrix of this order.
pub fn bit_matrices(bits: u32) -> impl Iterator<Item = BitMatrix> {
    (0..1_u32 << (bits * bits)).filter_map(move |packed| {
        let rows: Vec<u32> = (0..bits).map(|row| (packed >> (row * bits)) % (1 << bits)).collect();
        BitMatrix::from_rows(&rows).ok()
    })
}

pub fn run<T: Element>(plan: &Plan<T>, inverse: bool, data: &mut [T]) -> Result<(), Error> {
    if inverse { plan.inverse(data) } else { plan.forward(data) }
}

/// An element type, with the arithmetic that its results are specified in.
pub trait Number: Element {
    type Wide: Copy;
    /// The width of an integer type, or `None` for one that rounds.
    const INTEGER_BITS: Option<u32> = None;

    /// Rounds or wraps.
    fn from_integer(value: i128) -> Self {
        Self::scaled_integer(value, None)
    }
    fn scaled_integer(value: i128, scale: Option<f64>) -> Self;
    /// A value that uses all of the type's precision.
    fn noise(random: &mut Random) -> Self;
    /// Zeros of both signs and, if `wild`, the extremes.
    fn special(random: &mut Random, wild: bool) -> Self;
    fn widen(self) -> Self::Wide;
    fn butterfly(a: Self::Wide, b: Self::Wide) -> (Self::Wide, Self::Wide);
    fn narrow(wide: Self::Wide, scale: Option<f64>) -> Self;
    fn negated(self) -> Self;
    /// The bits, with every NaN as one.
    fn bits(self) -> u128;
}

macro_rules! floats {
    ($($type:ty: $wide:ty, $narrow:expr;)*) => {$(
        impl Number for $type {
            type Wide = $wide;

            fn scaled_integer(value: i128, scale: Option<f64>) -> Self {
                Self::narrow(value as $wide, scale)
            }
            fn noise(random: &mut Random) -> Self {
                $narrow(random.fraction() as $wide)
            }
            fn special(random: &mut Random, wild: bool) -> Self {
                let tame = [0.0, -0.0, -0.0, -0.0, 1.0, -1.0].map($narrow);
                let extremes = [Self::NAN, Self::INFINITY, Self::MAX, Self::MIN, Self::from_bits(1)];
                if wild && random.below(40) == 0 { random.pick(&extremes) } else { random.pick(&tame) }
            }
            fn widen(self) -> $wide {
                self.into()
            }
            fn butterfly(a: $wide, b: $wide) -> ($wide, $wide) {
                (a + b, a - b)
            }
            fn narrow(wide: $wide, scale: Option<f64>) -> Self {
                $narrow(scale.map_or(wide, |scale| wide * scale as $wide))
            }
            fn negated(self) -> Self {
                -self
            }
            fn bits(self) -> u128 {
                if self.is_nan() { Self::NAN } else { self }.to_bits().into()
            }
        }
    )*};
}

floats! {
    f32: f32, std::convert::identity;
    f64: f64, std::convert::identity;
    f16: f32, f16::from_f32;
    bf16: f32, bf16::from_f32;
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Number for $type {
            type Wide = Self;
            const INTEGER_BITS: Option<u32> = Some(Self::BITS);

            fn scaled_integer(value: i128, scale: Option<f64>) -> Self {
                Self::narrow(value as Self, scale)
            }
            fn noise(random: &mut Random) -> Self {
                random.word() as Self
            }
            fn special(random: &mut Random, _wild: bool) -> Self {
                random.pick(&[0, 1, -1, Self::MIN, Self::MAX])
            }
            fn widen(self) -> Self {
                self
            }
            fn butterfly(a: Self, b: Self) -> (Self, Self) {
                (a.wrapping_add(b), a.wrapping_sub(b))
            }
            fn narrow(wide: Self, scale: Option<f64>) -> Self {
                assert_eq!(scale, None);
                wide
            }
            fn negated(self) -> Self {
                self.wrapping_neg()
            }
            fn bits(self) -> u128 {
                self as u128
            }
        }
    )*};
}

integers!(i16 i32 i64);

impl<T: Number> Number for Complex<T>
where
    Self: Element,
{
    type Wide = [T::Wide; 2];

    fn scaled_integer(value: i128, scale: Option<f64>) -> Self {
        Self::new(T::scaled_integer(value, scale), T::scaled_integer(2 * value, scale))
    }
    fn noise(random: &mut Random) -> Self {
        Self::new(T::noise(random), T::noise(random))
    }
    fn special(random: &mut Random, wild: bool) -> Self {
        Self::new(T::special(random, wild), T::special(random, wild))
    }
    fn widen(self) -> Self::Wide {
        [self.re.widen(), self.im.widen()]
    }
    fn butterfly(a: Self::Wide, b: Self::Wide) -> (Self::Wide, Self::Wide) {
        let (re, im) = (T::butterfly(a[0], b[0]), T::butterfly(a[1], b[1]));
        ([re.0, im.0], [re.1, im.1])
    }
    fn narrow([re, im]: Self::Wide, scale: Option<f64>) -> Self {
        Self::new(T::narrow(re, scale), T::narrow(im, scale))
    }
    fn negated(self) -> Self {
        Self::new(self.re.negated(), self.im.negated())
    }
    fn bits(self) -> u128 {
        self.re.bits() << 64 | self.im.bits()
    }
}

/// Calls a generic function for each element type.
macro_rules! for_each_type {
    ($function:ident $arguments:tt) => {
        for_each_type!($function $arguments: f32, f64, i16, i32, i64, half::f16, half::bf16,
                       num_complex::Complex<f32>, num_complex::Complex<f64>)
    };
    ($function:ident $arguments:tt: $($type:ty),*) => {{
        $($function::<$type> $arguments;)*
    }};
}
pub(crate) use for_each_type;

/// One row as the first promise specifies it.
pub fn promised<T: Number>(definition: &Definition, row: &[T], scale: Option<f64>) -> Vec<T> {
    let wide: Vec<T::Wide> = row.iter().map(|x| x.widen()).collect();
    definition.by_plain_loop(&wide, T::butterfly).into_iter().map(|y| T::narrow(y, scale)).collect()
}

/// Negates the flipped places of each row.
pub fn flipped<T: Number>(rows: &[T], flips: &[bool]) -> Vec<T> {
    rows.iter()
        .zip(flips.iter().cycle())
        .map(|(&x, &flip)| if flip { x.negated() } else { x })
        .collect()
}

#[track_caller]
pub fn assert_same_bits<T: Number>(found: &[T], expected: &[T], context: impl std::fmt::Debug) {
    assert_eq!(found.len(), expected.len(), "{context:?}");
    if let Some(at) = (0..found.len()).find(|&at| found[at].bits() != expected[at].bits()) {
        let name = std::any::type_name::<T>();
        panic!("{name} output {at} is {:?}, not {:?}: {context:?}", found[at], expected[at]);
    }
}

pub fn packed(bits: &[bool]) -> Vec<u64> {
    let word = |bits: &[bool]| bits.iter().rev().fold(0, |word, &bit| word << 1 | u64::from(bit));
    bits.chunks(64).map(word).collect()
}
