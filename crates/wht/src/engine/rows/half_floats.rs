//! The short kernels for half floats, which widen in their first load and round in their last store.

use super::recipe::has_kernel;
use super::short::{Short, kernel_table};
use crate::engine::Job;
use crate::engine::cut::{share, task_count};
use crate::kernel::network::{CROSSED, HADAMARD, Order, PALEY, SEQUENCY};
use crate::kernel::rows::convert::{self, Format, Narrowing, Widening};
use crate::kernel::{Finish, Geometry, Signs, Source};
use crate::scratch;
use crate::simd::half::GROUP;
use crate::simd::{Backend, Target, Vector, erased, with_features};
use crate::tuning::SMALL_SCRATCH_BYTES;

/// Transforms whole rows, given as bits, through a buffer of one or more of them. A row that is
/// one leaf needs none.
type Kernel = fn(Backend, &Source<u16>, &mut [u16], &mut [f32], &Finish<f32>);

/// Runs a job on whole rows if it has such a kernel, and says whether it did.
#[inline]
pub fn transform_halves<F: Format>(job: &Job<f32>, src: Option<&[u16]>, rows: &mut [u16]) -> bool {
    let (backend, len) = (job.backend, job.order.size());
    let kernel = job
        .short_order()
        .and_then(|order| backend.kernels::<dyn HalfKernels<F>>().find(order, job.order.bits()));
    let Some((kernel, is_leaf)) = kernel else { return false };
    let (Source { signs, .. }, finish) = job.ends(None);
    let tasks = task_count(job.parallel, 2 * size_of_val(rows), || rows.len() / len);
    share(tasks, len, src, rows, &mut [(); 0], |src, rows, _| {
        if is_leaf {
            return kernel(*backend, &Source { src, signs }, rows, &mut [], &finish);
        }
        let group = len.max(SMALL_SCRATCH_BYTES / size_of::<f32>()).min(rows.len());
        scratch::on_stack(group, |buffer| {
            kernel(*backend, &Source { src, signs }, rows, buffer, &finish);
        });
    });
    true
}

trait HalfKernels<F> {
    /// A row's kernel, and whether that is one leaf.
    fn find(&self, order: Order, bits: u32) -> Option<(Kernel, bool)>;
}

erased!(HalfKernels<F: Format>);

impl<A: Target, F: Format> HalfKernels<F> for A {
    fn find(&self, order: Order, bits: u32) -> Option<(Kernel, bool)> {
        let table = &const {
            kernel_table!(HADAMARD CROSSED PALEY SEQUENCY, [0 1 2 3 4 5 6 7 8 9 10 11 12] => |ORDER, BITS| {
                let is_leaf = Geometry::of::<A, f32>().is_leaf(BITS);
                if exists::<A>(ORDER, BITS) { Some((rows::<A, F, ORDER, BITS> as Kernel, is_leaf)) } else { None }
            })
        };
        *table[usize::from(order)].get(bits as usize)?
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

fn rows<A: Target, F: Format, const ORDER: Order, const BITS: u32>(
    backend: Backend,
    source: &Source<u16>,
    mut data: &mut [u16],
    buffer: &mut [f32],
    finish: &Finish<f32>,
) {
    let (target, mut srcs) = (&A::of(backend), source.src);
    let (isa, format) = (target.isa::<f32>(), core::marker::PhantomData::<F>);
    with_features!(A::Vector<f32>, isa, {
        let of_row = |signs: Option<_>| Some(Signs::of_row(Signs::upcoming(signs?), 1 << BITS));
        let (signs, finish) =
            (of_row(source.signs), &Finish { signs: of_row(finish.signs), ..*finish });
        macro_rules! leaves {
            ($($vectors:literal)*) => {$(
                if const { $vectors * A::Vector::<f32>::LANES == 1 << BITS && Geometry::of::<A, f32>().is_leaf(BITS) } {
                    let source = &Source { src: srcs, signs };
                    return convert::leaves::<A, F, $vectors, ORDER>(target, source, data, finish);
                }
            )*};
        }
        leaves!(2 4 8 16);
        Row::<A, ORDER, BITS>::with_buffer(
            #[cfg_attr(optimised, inline(always))]
            |part| {
                while data.len() >> BITS > 0 {
                    let len = Row::<A, ORDER, BITS>::group_len(data.len().min(buffer.len()));
                    let (rows, src);
                    (rows, data) = core::mem::take(&mut data).split_at_mut(len);
                    (src, srcs) = srcs.map(|srcs| srcs.split_at(len)).unzip();
                    let (from, buffer) = (src.unwrap_or(rows), &mut buffer[..len]);
                    let input = Widening { target, format, from: &from[..len], signs };
                    Row::<A, ORDER, BITS>::all_but_last(isa, &input, buffer, part);
                    let output = Narrowing { target, format, from: buffer, to: rows };
                    Row::<A, ORDER, BITS>::last(isa, output, finish);
                }
            },
        );
    });
}
