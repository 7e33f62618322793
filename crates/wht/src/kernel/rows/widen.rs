//! Conversions to a wider type, which lose nothing.

use crate::simd::half::{GROUP, Groups, each};
use crate::simd::{Lane, Real, Target, erased, inlined, with_features};

/// A type that input may come in.
pub trait Sample: Copy + Default + 'static {
    fn widened<C: Lane>(target: &impl Groups, from: [Self; GROUP]) -> [C; GROUP];
}

macro_rules! samples {
    ($from_widest:path: $($type:ty),*) => {$(
        impl Sample for $type {
            inlined!(
                fn widened<C: Lane>(_: &impl Groups, from: [Self; GROUP]) -> [C; GROUP] {
                    // This goes by way of the widest type, but the compiler merges the two conversions.
                    each(from, |x| C::from_real($from_widest(x.into())))
                }
            );
        }
    )*};
}

samples!(Real::from_i64: i8, u8, i16, u16, i32, u32);
samples!(Real::from_f64: f32);

/// The conversion on one instruction set. The slices have one length.
pub trait Widening<S, C> {
    fn widen(&self, from: &[S], to: &mut [C]);
}

erased!(Widening<S: Sample, C: Lane>);

impl<A: Target, S: Sample, C: Lane> Widening<S, C> for A {
    fn widen(&self, from: &[S], to: &mut [C]) {
        in_groups(self, from, to, S::widened);
    }
}

/// Converts a slice by the conversion of a group.
#[cfg_attr(optimised, inline(always))]
pub fn in_groups<A: Target, From: Copy + Default, To: Copy>(
    target: &A,
    from: &[From],
    to: &mut [To],
    group: impl Fn(&A, [From; GROUP]) -> [To; GROUP],
) {
    let ((from_groups, from_rest), (to_groups, to_rest)) = (from.as_chunks(), to.as_chunks_mut());
    with_features!(A::Vector<f32>, target.isa::<f32>(), {
        for (from, to) in from_groups.iter().zip(to_groups) {
            *to = group(target, *from);
        }
        if !from_rest.is_empty() {
            let last = core::array::from_fn(|at| from_rest.get(at).copied().unwrap_or_default());
            to_rest.copy_from_slice(&group(target, last)[..from_rest.len()]);
        }
    });
}
