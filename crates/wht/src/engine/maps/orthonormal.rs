//! The transform inside the rotations. It is quicker to build than a plan, as some users build a
//! rotation for each call.

use wht_algebra::internal::{Direction, RowOrder, reciprocal_sqrt};

use crate::engine::rows::ShortKernel;
use crate::engine::{Arithmetic, Computed, Job};
use crate::kernel::{Finish, Signs, Source};
use crate::simd::{Backend, MAX_BYTES, Real};
use crate::{Ordering, SimdLevel};

/// The orthonormal transform in Hadamard order. Unlike a plan, it keeps no recipe for a long row.
#[derive(Clone)]
pub struct Orthonormal<C: Computed> {
    pub backend: Backend,
    pub len: usize,
    pub scale: C::Real,
    kernel: Option<ShortKernel<C>>,
}

impl<C: Computed> Orthonormal<C> {
    /// `len` is a power of two.
    #[inline]
    pub fn new(len: usize, cap: SimdLevel) -> Self {
        let (backend, scale) = (Backend::best(cap), Real::from_f64(reciprocal_sqrt(len)));
        let order = RowOrder::new(Ordering::Hadamard, len).expect("a power of two");
        let job = Job::new(&backend, &order, Direction::Forward, Arithmetic::Scaled(scale));
        Self { backend, len, scale, kernel: job.short_kernel(len) }
    }

    /// Transforms many rows without signs, on vectors even if a row does not fill one.
    #[inline]
    pub fn apply_to_many(&self, src: Option<&[C]>, rows: &mut [C]) {
        match self.len * size_of::<C>() < MAX_BYTES {
            true => self.in_steps(Direction::Forward, None, src, rows),
            false => self.apply(Direction::Forward, None, src, rows),
        }
    }

    /// Transforms whole rows. `signs` has a bit for each element of a row, which must then have 32 or more.
    #[inline(always)]
    pub fn apply(
        &self,
        direction: Direction,
        signs: Option<&[u8]>,
        src: Option<&[C]>,
        rows: &mut [C],
    ) {
        let signs = signs.map(Signs::new);
        let can_flip =
            |kernel: &ShortKernel<C>| kernel.fuses_signs || direction == Direction::Forward;
        let Some(kernel) = self.kernel.filter(can_flip) else {
            return self.in_steps(direction, signs, src, rows);
        };
        let [before, after] = [Direction::Forward, Direction::Inverse]
            .map(|when| signs.filter(|_| when == direction));
        let finish = Finish { scale: Some(self.scale), signs: after };
        kernel.run(self.backend, &Source { src, signs: before }, rows, &finish);
    }

    /// Transforms whole blocks of `count` columns, without signs.
    pub fn apply_to_columns(&self, count: usize, data: &mut [C]) {
        let order = RowOrder::new(Ordering::Hadamard, self.len).expect("a power of two");
        let job =
            Job::new(&self.backend, &order, Direction::Forward, Arithmetic::Scaled(self.scale));
        C::columns(&job, count, data).expect("floats cannot fail");
    }

    #[inline(never)]
    fn in_steps(
        &self,
        direction: Direction,
        signs: Option<Signs>,
        src: Option<&[C]>,
        rows: &mut [C],
    ) {
        let order = RowOrder::new(Ordering::Hadamard, self.len).expect("a power of two");
        let job = Job::new(&self.backend, &order, direction, Arithmetic::Scaled(self.scale));
        C::rows(&Job { signs, ..job }, src, rows).expect("floats cannot fail");
    }
}
