//! The short kernels for half floats, which widen in their first load and round in their last store.

use core::marker::PhantomData;

use super::recipe::has_kernel;
use super::short::{Extras, Short, ShortKernel, kernel_table};
use crate::kernel::network::{CROSSED, HADAMARD, Order, PALEY, SEQUENCY};
use crate::kernel::rows::convert::{self, Format, HalfInput, HalfOutput};
use crate::kernel::{Finish, Geometry, Signs, Source};
use crate::scratch::Aligned;
use crate::simd::half::GROUP;
use crate::simd::{Backend, Target, Vector, erased, with_features};
use crate::tuning::SMALL_SCRATCH_BYTES;

/// The elements of the short rows that take each step together.
const GROUP_LEN: usize = SMALL_SCRATCH_BYTES / size_of::<f32>();

#[inline]
pub fn find<F: Format>(
    backend: &Backend,
    order: Order,
    bits: u32,
) -> Option<&'static ShortKernel<F, f32>> {
    backend.kernels::<dyn HalfKernels<F>>().find(order, bits)
}

trait HalfKernels<F> {
    fn find(&self, order: Order, bits: u32) -> Option<&'static ShortKernel<F, f32>>;
}

erased!(HalfKernels<F: Format>);

impl<A: Target, F: Format> HalfKernels<F> for A {
    fn find(&self, order: Order, bits: u32) -> Option<&'static ShortKernel<F, f32>> {
        let table = &const {
            kernel_table!(HADAMARD CROSSED PALEY SEQUENCY, [0 1 2 3 4 5 6 7 8 9 10 11 12] => |ORDER, BITS| {
                match exists::<A>(ORDER, BITS) {
                    true => Some(ShortKernel {
                        bare: |backend, data| rows::<A, F, ORDER, BITS, { 1 << BITS }>(backend, data, None, None),
                        with_options: rows::<A, F, ORDER, BITS, { 1 << BITS }>,
                        fuses_signs: true,
                    }),
                    false => None,
                }
            })
        };
        table[usize::from(order)].get(bits as usize)?.as_ref()
    }
}

/// A row must fill two vectors and a group of the conversions.
const fn exists<A: Target>(order: Order, bits: u32) -> bool {
    let geometry = Geometry::of::<A, f32>();
    let is_wide = bits > geometry.lane_bits && bits >= GROUP.ilog2();
    geometry.has_optional_kernels
        && order != CROSSED
        && is_wide
        && has_kernel(order, bits, geometry)
}

type Row<A, const ORDER: Order, const BITS: u32> = Short<A, f32, ORDER, BITS>;

/// Transforms rows of `LEN = 2^BITS`. A row that fits the registers is one leaf. So is a single row of
/// 16 vectors, whose spills cost less than a buffer. Any other goes through one.
#[inline(never)]
fn rows<A: Target, F: Format, const ORDER: Order, const BITS: u32, const LEN: usize>(
    backend: Backend,
    data: &mut [F],
    scale: Option<f32>,
    extras: Option<&Extras<F>>,
) {
    let (target, data) = (&A::of(backend), F::bits_mut(data));
    let (isa, format) = (target.isa::<f32>(), PhantomData::<F>);
    let extras = extras.unwrap_or(&Extras { src: None, signs: [None; 2] });
    with_features!(A::Vector<f32>, isa, {
        let [signs, after] = extras.signs.map(|bytes| Some(Signs::of_row(bytes?, LEN)));
        let (src, finish) = (extras.src.map(F::bits), &Finish { scale, signs: after });
        macro_rules! leaves {
            ($($vectors:literal)*) => {$(
                if const { $vectors * A::Vector::<f32>::LANES == LEN } && (Geometry::of::<A, f32>().is_leaf(BITS) || data.len() == LEN) {
                    let source = &Source { src, signs };
                    return convert::leaves::<A, F, $vectors, ORDER>(target, source, data, finish);
                }
            )*};
        }
        leaves!(2 4 8 16);
        // Safe code must clear a buffer, so a single row takes no more than it needs.
        let (mut one_row, mut group);
        let buffer: &mut [f32] = if const { LEN < GROUP_LEN } && data.len() > LEN {
            group = Aligned([0.0; GROUP_LEN]);
            &mut group.0
        } else {
            one_row = Aligned([0.0; LEN]);
            &mut one_row.0
        };
        Row::<A, ORDER, BITS>::with_buffer(
            #[cfg_attr(optimised, inline(always))]
            |part| {
                let (mut data, mut srcs) = (data, src);
                while data.len() >> BITS > 0 {
                    let len = Row::<A, ORDER, BITS>::group_len(data.len().min(buffer.len()));
                    let (rows, src);
                    (rows, data) = core::mem::take(&mut data).split_at_mut(len);
                    (src, srcs) = srcs.map(|srcs| srcs.split_at(len)).unzip();
                    let (from, buffer) = (&src.unwrap_or(rows)[..len], &mut buffer[..len]);
                    let input = HalfInput { target, format, from, signs };
                    Row::<A, ORDER, BITS>::all_but_last(isa, &input, buffer, part);
                    let output = HalfOutput { target, format, from: buffer, to: rows };
                    Row::<A, ORDER, BITS>::last(isa, output, finish);
                }
            },
        );
    });
}
