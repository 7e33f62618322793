//! The element types behind one trait.

use half::{bf16, f16};
use num_complex::Complex;
use wht::Element;
use wht_definition::Definition;

use crate::Random;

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
    /// A value that the type holds exactly.
    fn from_real(value: f64) -> Self;
    /// A value that uses all of the type's precision.
    fn noise(random: &mut Random) -> Self;
    /// Zeros of both signs and, if `wild`, the extremes.
    fn special(random: &mut Random, wild: bool) -> Self;
    fn extreme(random: &mut Random) -> Self;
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
            fn from_real(value: f64) -> Self {
                $narrow(value as $wide)
            }
            fn noise(random: &mut Random) -> Self {
                $narrow(random.fraction() as $wide)
            }
            fn special(random: &mut Random, wild: bool) -> Self {
                let tame = [0.0, -0.0, -0.0, -0.0, 1.0, -1.0].map($narrow);
                if wild && random.below(40) == 0 { Self::extreme(random) } else { random.pick(&tame) }
            }
            fn extreme(random: &mut Random) -> Self {
                random.pick(&[Self::NAN, Self::INFINITY, Self::NEG_INFINITY, Self::MAX, Self::MIN, Self::from_bits(1)])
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
            fn from_real(value: f64) -> Self {
                value as Self
            }
            fn noise(random: &mut Random) -> Self {
                random.word() as Self
            }
            fn special(random: &mut Random, _wild: bool) -> Self {
                random.pick(&[0, 1, -1, Self::MIN, Self::MAX])
            }
            fn extreme(random: &mut Random) -> Self {
                random.pick(&[Self::MIN, Self::MAX])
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
    fn from_real(value: f64) -> Self {
        Self::new(T::from_real(value), T::default())
    }
    fn noise(random: &mut Random) -> Self {
        Self::new(T::noise(random), T::noise(random))
    }
    fn special(random: &mut Random, wild: bool) -> Self {
        Self::new(T::special(random, wild), T::special(random, wild))
    }
    fn extreme(random: &mut Random) -> Self {
        Self::new(T::extreme(random), T::extreme(random))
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
#[macro_export]
macro_rules! for_each_type {
    ($function:ident $arguments:tt) => {
        for_each_type!($function $arguments: f32, f64, i16, i32, i64, half::f16, half::bf16,
                       num_complex::Complex<f32>, num_complex::Complex<f64>)
    };
    ($function:ident $arguments:tt: $($type:ty),*) => {{
        $($function::<$type> $arguments;)*
    }};
}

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
