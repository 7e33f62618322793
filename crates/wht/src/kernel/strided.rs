//! Several stages across vectors in one sweep over memory.

use core::ops::Range;

use super::network::{self, CROSSED, HADAMARD, Order, unrolled};
use super::signs::Spacing;
use super::{Finish, MAX_RADIX_BITS, fuses_last_signs};
use crate::simd::Vector;
use crate::tuning::{FAR_PASS_BITS, PREFETCH_BYTES};

/// The stages across a block of `2^bits` rows of `stride` elements.
#[derive(Clone)]
pub struct Pass {
    pub bits: u32,
    pub stride: usize,
    /// The part of each row to work on: one or more whole vectors.
    pub columns: Range<usize>,
    /// For crossed stages, the column from which the position's next lower bit is set.
    pub crossed_from: Option<usize>,
}

/// Data that is blocks of `R` rows.
pub trait Rows<V: Vector> {
    /// The most stages that a pass on such data has.
    const MAX_BITS: u32;

    /// Lets `work` change each `R` vectors that stand above each other. It gets their column,
    /// and the position of the first.
    fn update<const R: usize>(
        self,
        isa: V::Isa,
        pass: &Pass,
        work: impl Fn(usize, usize, &mut [V; R]),
    );
}

/// Whole blocks, back to back.
pub struct Blocks<'a, T>(pub &'a mut [T]);

impl<V: Vector> Rows<V> for Blocks<'_, V::Lane> {
    const MAX_BITS: u32 = MAX_RADIX_BITS;

    #[inline(always)]
    fn update<const R: usize>(
        self,
        isa: V::Isa,
        pass: &Pass,
        work: impl Fn(usize, usize, &mut [V; R]),
    ) {
        let (stride, Range { start, end }) = (pass.stride, pass.columns.clone());
        let window = Window::<V, R>::new(stride);
        let mut block = 0;
        while block < self.0.len() {
            let mut column = start;
            while column < end {
                let mut vectors = window.load(isa, self.0, block + column);
                work(column, block + column, &mut vectors);
                window.store(&vectors, self.0, block + column);
                column += V::LANES;
            }
            block += R * stride;
        }
    }
}

/// One block, as `R` evenly spaced rows among these.
impl<V: Vector> Rows<V> for &mut [&mut [V::Lane]] {
    const MAX_BITS: u32 = FAR_PASS_BITS;

    #[inline(always)]
    fn update<const R: usize>(
        self,
        isa: V::Isa,
        pass: &Pass,
        work: impl Fn(usize, usize, &mut [V; R]),
    ) {
        let Range { start, end } = pass.columns;
        // As slices of one length, the rows share a bounds check.
        let mut rows: [&mut [V::Lane]; R] = core::array::from_fn(|_| Default::default());
        let mut groups = self.chunks_mut(self.len().div_ceil(R));
        for row in &mut rows {
            *row = &mut groups.next().expect("there are enough rows")[0][..end];
        }
        let mut column = start;
        while column < end {
            let mut vectors = [V::load(isa, rows[0], column); R];
            for (vector, row) in vectors.iter_mut().zip(&rows) {
                *vector = V::load(isa, row, column);
                V::prefetch(
                    isa,
                    row.as_ptr().wrapping_add(column).wrapping_byte_add(PREFETCH_BYTES),
                );
            }
            work(column, column, &mut vectors);
            for (vector, row) in vectors.iter().zip(&mut rows) {
                vector.store(row, column);
            }
            column += V::LANES;
        }
    }
}

/// `R` vectors at a fixed distance. Their span is cut out of the data first, so that the bounds
/// checks of the single vectors are the same each time and leave the loop.
#[derive(Clone, Copy)]
pub struct Window<V, const R: usize> {
    stride: usize,
    vector: core::marker::PhantomData<V>,
}

impl<V: Vector, const R: usize> Window<V, R> {
    #[inline(always)]
    pub fn new(stride: usize) -> Self {
        // This bound lets the compiler prove that no offset overflows.
        assert!(stride <= isize::MAX as usize / R);
        Self { stride, vector: core::marker::PhantomData }
    }

    #[inline(always)]
    pub fn load(self, isa: V::Isa, data: &[V::Lane], at: usize) -> [V; R] {
        let span = &data[at..][..(R - 1) * self.stride + V::LANES];
        let mut vectors = [V::load(isa, span, 0); R];
        unrolled!(ROW in R => vectors[ROW] = V::load(isa, span, ROW * self.stride));
        vectors
    }

    #[inline(always)]
    pub fn store(self, vectors: &[V; R], data: &mut [V::Lane], at: usize) {
        let span = &mut data[at..][..(R - 1) * self.stride + V::LANES];
        unrolled!(ROW in R => vectors[ROW].store(span, ROW * self.stride));
    }
}

#[inline(always)]
pub fn run<V: Vector, D: Rows<V>>(isa: V::Isa, pass: &Pass, data: D, finish: &Finish<V::Lane>) {
    macro_rules! radices {
        ($($bits:literal)*) => {$(
            if const { $bits <= D::MAX_BITS } && pass.bits == $bits {
                const R: usize = 1 << $bits;
                let sweep = match (pass.crossed_from, finish.signs) {
                    (None, None) => sweep::<V, R, HADAMARD, false>,
                    (None, Some(_)) if const { fuses_last_signs::<V::Lane>() } => sweep::<V, R, HADAMARD, true>,
                    (Some(_), None) => sweep::<V, R, CROSSED, false>,
                    _ => unreachable!("these signs are applied later"),
                };
                return sweep(isa, pass, data, finish);
            }
        )*};
    }
    radices!(1 2 3 4);
    unreachable!("no pass has {} stages", pass.bits);
}

#[inline(never)]
fn sweep<V: Vector, const R: usize, const ORDER: Order, const SIGNS: bool>(
    isa: V::Isa,
    pass: &Pass,
    data: impl Rows<V>,
    finish: &Finish<V::Lane>,
) {
    V::run(
        isa,
        #[inline(always)]
        move || {
            network::align_spills::<V, R>();
            let (finish, minus_one) = (*finish, network::minus_one::<V>(isa));
            let (stride, crossed_from) = (pass.stride, pass.crossed_from.unwrap_or(0));
            data.update::<R>(
                isa,
                pass,
                #[inline(always)]
                |column, position, vectors| {
                    if ORDER == CROSSED && column >= crossed_from {
                        network::cross(vectors, minus_one);
                    }
                    network::across_balanced::<V, R, ORDER>(vectors, minus_one);
                    finish.apply::<V, R, SIGNS>(isa, vectors, position, Spacing::Across(stride));
                },
            );
        },
    );
}
