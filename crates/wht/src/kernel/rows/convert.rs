//! Half floats to `f32` and back: on their own, or in the first load and the last store of a row.

use core::marker::PhantomData;

use half::slice::HalfFloatSliceExt;

use super::leaf;
use super::widen::{Sample, in_groups};
use crate::kernel::network::{Order, unrolled};
use crate::kernel::strided::{PassData, Window};
use crate::kernel::{Finish, Input, MAX_RADIX_BITS, Pass, Signs, Source};
use crate::simd::half::{GROUP, Groups, each};
use crate::simd::{Lane, Target, Vector, erased, inlined};

/// One of the two half floats.
pub trait Format: Sample {
    fn bits(values: &[Self]) -> &[u16];
    fn bits_mut(values: &mut [Self]) -> &mut [u16];
    fn widen(target: &impl Groups, from: [u16; GROUP]) -> [f32; GROUP];
    fn narrow(target: &impl Groups, from: [f32; GROUP]) -> [u16; GROUP];
    /// The values are sums of widened ones.
    fn narrow_sums(target: &impl Groups, from: [f32; GROUP]) -> [u16; GROUP];
}

macro_rules! format {
    ($type:ty: $widen:ident, $narrow:ident, $narrow_sums:ident) => {
        impl Format for $type {
            inlined!(
                fn bits(values: &[Self]) -> &[u16] {
                    values.reinterpret_cast()
                }
                fn bits_mut(values: &mut [Self]) -> &mut [u16] {
                    values.reinterpret_cast_mut()
                }
                fn widen(target: &impl Groups, from: [u16; GROUP]) -> [f32; GROUP] {
                    target.$widen(from)
                }
                fn narrow(target: &impl Groups, from: [f32; GROUP]) -> [u16; GROUP] {
                    target.$narrow(from)
                }
                fn narrow_sums(target: &impl Groups, from: [f32; GROUP]) -> [u16; GROUP] {
                    target.$narrow_sums(from)
                }
            );
        }

        impl Sample for $type {
            inlined!(
                fn widened<C: Lane>(target: &impl Groups, from: [Self; GROUP]) -> [C; GROUP] {
                    f32::widened(target, target.$widen(each(from, Self::to_bits)))
                }
            );
        }
    };
}

format!(half::f16: widen_f16, narrow_f16, narrow_f16);
format!(half::bf16: widen_bf16, narrow_bf16, narrow_bf16_sums);

/// The conversions of one instruction set. The slices have one length.
pub trait Conversions<F> {
    fn widen(&self, from: &[F], to: &mut [f32]);
    fn narrow(&self, from: &[f32], to: &mut [F]);
}

erased!(Conversions<F: Format>);

impl<A: Target, F: Format> Conversions<F> for A {
    fn widen(&self, from: &[F], to: &mut [f32]) {
        in_groups(self, F::bits(from), to, F::widen);
    }
    fn narrow(&self, from: &[f32], to: &mut [F]) {
        in_groups(self, from, F::bits_mut(to), F::narrow);
    }
}

/// The input of a leaf, as half floats.
pub struct HalfInput<'a, A, F> {
    pub target: &'a A,
    pub format: PhantomData<F>,
    pub from: &'a [u16],
    pub signs: Option<Signs<'a>>,
}

impl<A: Groups, F: Format> Input<f32> for HalfInput<'_, A, F> {
    #[cfg_attr(optimised, inline(always))]
    fn load<V: Vector<Lane = f32>, const R: usize>(
        &self,
        isa: V::Isa,
        _own: &[f32],
        at: usize,
    ) -> [V; R] {
        let (from, len) = (&self.from[at..][..R * V::LANES], GROUP.min(R * V::LANES));
        let mut vectors = [V::splat(isa, 0.0); R];
        unrolled!(INDEX in (R * V::LANES).div_ceil(GROUP) => {
            let mut group = [0; GROUP];
            group[..len].copy_from_slice(&from[INDEX * GROUP..][..len]);
            let group = F::widen(self.target, group);
            for vector in 0..len / V::LANES {
                vectors[INDEX * GROUP / V::LANES + vector] = V::load(isa, &group, vector * V::LANES);
            }
        });
        if let Some(signs) = self.signs {
            signs.apply(isa, &mut vectors, at, V::LANES);
        }
        vectors
    }
}

/// Blocks whose results go to half floats.
pub struct HalfOutput<'a, A, F> {
    pub target: &'a A,
    pub format: PhantomData<F>,
    pub from: &'a [f32],
    pub to: &'a mut [u16],
}

impl<V: Vector<Lane = f32>, A: Groups, F: Format> PassData<V> for HalfOutput<'_, A, F> {
    const MAX_BITS: u32 = MAX_RADIX_BITS;

    #[cfg_attr(optimised, inline(always))]
    fn update<const R: usize>(
        self,
        isa: V::Isa,
        pass: &Pass,
        work: impl Fn(usize, usize, &mut [V; R]),
    ) {
        let stride = pass.stride;
        for (from, to) in
            self.from.chunks_exact(R * stride).zip(self.to.chunks_exact_mut(R * stride))
        {
            for column in (0..stride / V::LANES).map(|vector| vector * V::LANES) {
                let mut vectors = Window::<V, R>::new(stride).load(isa, from, column);
                work(column, column, &mut vectors);
                store_narrowed::<F, V, R>(self.target, &vectors, &mut to[column..], stride);
            }
        }
    }
}

/// Rounds whole groups of vectors, and stores them `stride` apart.
#[cfg_attr(optimised, inline(always))]
fn store_narrowed<F: Format, V: Vector<Lane = f32>, const R: usize>(
    target: &impl Groups,
    vectors: &[V; R],
    to: &mut [u16],
    stride: usize,
) {
    assert!((R * V::LANES).is_multiple_of(GROUP));
    let together = GROUP / V::LANES;
    unrolled!(INDEX in R * V::LANES / GROUP => {
        let mut group = [0.0; GROUP];
        for vector in 0..together {
            vectors[INDEX * together + vector].store(&mut group, vector * V::LANES);
        }
        let group = F::narrow_sums(target, group);
        for vector in 0..together {
            let to = &mut to[(INDEX * together + vector) * stride..][..V::LANES];
            to.copy_from_slice(&group[vector * V::LANES..][..V::LANES]);
        }
    });
}

/// Transforms rows of `R` vectors from half floats to half floats, in registers.
#[cfg_attr(optimised, inline(always))]
pub fn leaves<A: Target, F: Format, const R: usize, const ORDER: Order>(
    target: &A,
    source: &Source<u16>,
    data: &mut [u16],
    finish: &Finish<f32>,
) {
    let (isa, lanes) = (target.isa::<f32>(), A::Vector::<f32>::LANES);
    for (index, row) in data.chunks_exact_mut(R * lanes).enumerate() {
        let from = source.src.map_or(&*row, |src| &src[index * row.len()..][..row.len()]);
        let mut vectors: [A::Vector<f32>; R] =
            HalfInput { target, format: PhantomData::<F>, from, signs: source.signs }.load(
                isa,
                &[],
                0,
            );
        leaf::transform::<_, 0, R, ORDER>(isa, &mut vectors);
        finish.apply::<_, R, true>(isa, &mut vectors, 0, lanes);
        store_narrowed::<F, _, R>(target, &vectors, row, lanes);
    }
}
