//! Decides which kernels run on which part of the data, and in what order.

mod exact;
mod linear;
mod ordered;
mod path;
mod permute;
mod stages;
#[cfg(test)]
mod tests;
mod threads;

pub use exact::transform_integers;
pub use path::Path;
use wht_algebra::Ordering;
use wht_algebra::internal::{Direction, Involution, RowOrder};

use crate::kernel::{
    Finish, Geometry, Kernels, Leaf, Scalar, Signs, Source, Target, fuses_last_signs,
};
use crate::simd::{Backend, Lane};

/// One transform, checked and ready to run on any number of blocks.
#[derive(Clone, Copy)]
pub struct Job<'a, T: Lane> {
    pub backend: &'a Backend,
    pub order: &'a RowOrder,
    pub direction: Direction,
    /// The elements between two neighbours of one transform: 1 for rows, more for columns.
    pub inner: usize,
    pub arithmetic: Arithmetic<T::Real>,
    /// The [`Signs::words`] for the input of the forward transform, or the output of the inverse.
    pub signs: Option<&'a [T]>,
    pub parallel: bool,
}

impl<'a, T: Lane> Job<'a, T> {
    /// A job on rows, with no signs and one thread.
    #[inline]
    pub fn new(
        backend: &'a Backend,
        order: &'a RowOrder,
        direction: Direction,
        arithmetic: Arithmetic<T::Real>,
    ) -> Self {
        Self { backend, order, direction, inner: 1, arithmetic, signs: None, parallel: false }
    }
}

/// What becomes of the sums.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arithmetic<R> {
    /// Nothing. Integers wrap.
    Plain,
    /// Floats are multiplied.
    Scaled(R),
    /// Integers are divided by the length, exactly or not at all.
    Divided,
    /// Integers must fit their type.
    Checked,
}

#[derive(Clone, Copy)]
struct Engine<'a, T> {
    kernels: &'a dyn Kernels<T>,
    geometry: Geometry,
    parallel: bool,
}

/// Runs a job whose arithmetic cannot fail. `other` is the input, unless that is in `data`.
#[inline]
pub fn transform<T: Lane>(job: &Job<T>, other: Option<&[T]>, data: &mut [T]) {
    transform_on(Engine::new(job.backend.kernels(), job.parallel), job, other, data);
}

#[inline(always)]
fn transform_on<T: Lane>(engine: Engine<T>, job: &Job<T>, other: Option<&[T]>, data: &mut [T]) {
    let signs = job.signs.map(Signs::new);
    let (before, after) = match job.direction {
        Direction::Forward => (signs, None),
        Direction::Inverse => (None, signs),
    };
    let scale = match job.arithmetic {
        Arithmetic::Scaled(scale) => Some(scale),
        _ => None,
    };
    let fused = after.filter(|_| fuses_last_signs::<T>());
    let (source, finish) = (Source { other, signs: before }, Finish { scale, signs: fused });
    let whole_vectors = data.len() >> engine.geometry.lane_bits << engine.geometry.lane_bits;
    if job.inner > 1 {
        engine.columns(job, &source, data, &finish);
    } else {
        let (body, rest) = data.split_at_mut(whole_vectors);
        if !body.is_empty() {
            engine.rows(job, &source, body, &finish);
        }
        if !rest.is_empty() {
            rows_one_by_one(job, &source.skip(body.len()), rest, &finish.skip(body.len()));
        }
    }
    if !fuses_last_signs::<T>() {
        flip(after, data, job.inner);
    }
}

/// Rows that do not fill a last vector.
#[inline(never)]
fn rows_one_by_one<T: Lane>(job: &Job<T>, source: &Source<T>, data: &mut [T], finish: &Finish<T>) {
    Engine::scalar().rows(job, source, data, finish);
}

impl<'a, T: Lane> Engine<'a, T> {
    #[inline]
    fn new((kernels, geometry): (&'a dyn Kernels<T>, Geometry), parallel: bool) -> Self {
        Self { kernels, geometry, parallel }
    }

    fn scalar() -> Self {
        Self::new(Scalar.kernels(), false)
    }

    #[inline(always)]
    fn rows(&self, job: &Job<T>, source: &Source<T>, data: &mut [T], finish: &Finish<T>) {
        let bits = job.order.bits();
        let (ordering, plain) = (job.order.ordering(), stages::Stages::plain(bits));
        let (is_paley, crossed) =
            (matches!(ordering, Ordering::Paley), matches!(ordering, Ordering::Sequency));
        // Short rows skip the blocking, whose calls would cost as much as they do.
        let is_leaf = Path::of(ordering, bits, self.geometry) == Path::Unrolled && !self.parallel;
        match ordering {
            Ordering::Hadamard if is_leaf => {
                self.kernels.leaf(Leaf::Hadamard, bits, source, data, finish)
            }
            Ordering::Hadamard => self.stages(plain, source, data, finish),
            _ if (is_paley || crossed) && is_leaf => {
                self.kernels.leaf(Leaf::Reversed { crossed }, bits, source, data, finish)
            }
            _ if is_paley || crossed => self.reversed(crossed, bits, source, data, finish),
            Ordering::Kaczmarz => self.kaczmarz(job, source, data, finish),
            _ => self.linear(job, source, data, finish),
        }
    }

    /// The transform down the columns of blocks of `N` rows, vectorised along the rows.
    #[inline(never)]
    fn columns(&self, job: &Job<T>, source: &Source<T>, data: &mut [T], finish: &Finish<T>) {
        let (bits, inner) = (job.order.bits(), job.inner);
        let (before, order) = oriented(job);
        let crossed = *order.ordering() == Ordering::Sequency;
        let stages = stages::Stages { bits, inner, crossed };
        copy(source.other, data);
        self.blocks(data, inner << bits, &Source::default(), &Finish::default(), |_, blocks, _| {
            flip(source.signs, blocks, inner);
            if let Some(involution) = before {
                permute::exchange_runs(involution, bits, inner, blocks);
            }
            self.stages(stages, &Source::default(), blocks, &Finish { signs: None, ..*finish });
            if crossed {
                self.reverse(bits, inner, blocks);
            } else {
                self.permute(&order, Direction::Forward, inner, blocks);
            }
            flip(finish.signs, blocks, inner);
        });
    }
}

/// The job as an involution of the input, if any, and then a forward transform.
fn oriented<T: Lane>(job: &Job<T>) -> (Option<Involution>, RowOrder) {
    match job.direction {
        Direction::Forward => (None, *job.order),
        Direction::Inverse => job.order.transposed(),
    }
}

fn copy<T: Copy>(other: Option<&[T]>, data: &mut [T]) {
    if let Some(other) = other {
        data.copy_from_slice(&other[..data.len()]);
    }
}

fn flip<T: Lane>(signs: Option<Signs<T>>, data: &mut [T], inner: usize) {
    if let Some(signs) = signs {
        signs.flip(data, inner);
    }
}
