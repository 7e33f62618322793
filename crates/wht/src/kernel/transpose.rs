//! Copies a matrix with its two axes exchanged.

use super::network;
use super::strided::Window;
use crate::simd::{Backend, Lane, Single, Target, Vector, erased, with_features};
use crate::tuning::CACHE_LINE_BYTES;

/// A matrix and its transpose, as they lie in memory.
#[derive(Clone, Copy)]
pub struct Layouts {
    /// The lines and the columns of the source.
    pub shape: [usize; 2],
    /// The distance between two lines: in the source, and in the destination.
    pub pitches: [usize; 2],
}

impl Layouts {
    /// Those of the copy that undoes this one.
    #[cfg(feature = "alloc")]
    pub fn back(self) -> Self {
        let Self { shape: [lines, columns], pitches: [from, to] } = self;
        Self { shape: [columns, lines], pitches: [to, from] }
    }
}

pub type Transposition<T> = fn(&Backend, Layouts, &[T], &mut [T]);

/// A matrix with a side that is shorter than a vector takes narrower vectors, if there are any.
pub fn transpose<T: Lane>(backend: &Backend, layouts: Layouts, from: &[T], to: &mut [T]) {
    match (layouts.shape, layouts.pitches) {
        ([count, 2], [2, pitch]) => return split_pairs(&from[..2 * count], to, pitch),
        ([2, count], [pitch, 2]) => return join_pairs(from, pitch, &mut to[..2 * count]),
        _ => {}
    }
    let side_bytes = layouts.shape[0].min(layouts.shape[1]) * size_of::<T>();
    let narrower = Backend::with_vectors_of(1 << side_bytes.ilog2(), *backend);
    narrower
        .as_ref()
        .unwrap_or(backend)
        .kernels::<dyn TranspositionKernel<T>>()
        .run(layouts, from, to);
}

/// Two columns are the parts of complex numbers. They fill no square, but the compiler vectorises this.
#[inline(never)]
fn split_pairs<T: Copy>(pairs: &[T], rows: &mut [T], pitch: usize) {
    let (firsts, seconds) = rows.split_at_mut(pitch);
    for ((pair, first), second) in pairs.as_chunks().0.iter().zip(firsts).zip(seconds) {
        [*first, *second] = *pair;
    }
}

#[inline(never)]
fn join_pairs<T: Copy>(rows: &[T], pitch: usize, pairs: &mut [T]) {
    let (firsts, seconds) = rows.split_at(pitch);
    for ((pair, first), second) in pairs.as_chunks_mut().0.iter_mut().zip(firsts).zip(seconds) {
        *pair = [*first, *second];
    }
}

trait TranspositionKernel<T> {
    fn run(&self, layouts: Layouts, from: &[T], to: &mut [T]);
}

erased!(TranspositionKernel<T: Lane>);

impl<A: Target, T: Lane> TranspositionKernel<T> for A {
    fn run(&self, layouts: Layouts, from: &[T], to: &mut [T]) {
        let (isa, side) = (self.isa::<T>(), layouts.shape[0].min(layouts.shape[1]));
        macro_rules! widths {
            ($($lanes:literal)*) => {$(
                if const { A::Vector::<T>::LANES == $lanes } && side >= $lanes {
                    return in_squares::<A::Vector<T>, $lanes>(isa, layouts, from, to);
                }
            )*};
        }
        widths!(2 4 8 16);
        in_squares::<Single<T>, 1>((), layouts, from, to);
    }
}

/// Takes `L` vectors at a time. The last square along each side may overlap the one before it.
#[inline(never)]
fn in_squares<V: Vector, const L: usize>(
    isa: V::Isa,
    Layouts { shape: [lines, columns], pitches: [from_pitch, to_pitch] }: Layouts,
    from: &[V::Lane],
    to: &mut [V::Lane],
) {
    with_features!(V, isa, {
        let (source, destination) = (Window::<V, L>::new(from_pitch), Window::new(to_pitch));
        // Within such a band, each cache line of the destination is filled at once.
        let mut band = 0;
        while band < lines {
            let (end, mut column) = (lines.min(band + CACHE_LINE_BYTES / size_of::<V::Lane>()), 0);
            while column < columns {
                let (left, mut line) = (column.min(columns - L), band);
                while line < end {
                    let top = line.min(lines - L);
                    let mut square = source.load(isa, from, top * from_pitch + left);
                    network::transpose(&mut square, 0);
                    destination.store(&square, to, left * to_pitch + top);
                    line += L;
                }
                column += L;
            }
            band = end;
        }
    });
}
