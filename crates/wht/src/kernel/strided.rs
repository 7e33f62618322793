//! Several stages across vectors in one sweep over memory.

use core::ops::Range;

use super::network::{self, CROSSED, HADAMARD, Order, SEQUENCY, unrolled};
use super::{Finish, MAX_RADIX_BITS, fuses_last_signs};
use crate::simd::{Vector, prefetch, with_features};
use crate::tuning::{FAR_PASS_BITS, PREFETCH_BYTES, PREFETCHED_LINE_BYTES};

/// The stages across a block of `2^bits` lines of `stride` elements.
#[derive(Clone)]
pub struct Pass {
    pub bits: u32,
    pub stride: usize,
    /// The part of each line to work on: one or more whole vectors.
    pub columns: Range<usize>,
    pub order: Order,
    /// The column from which a `CROSSED` first stage has the position's next lower bit set.
    pub mirrored_from: usize,
}

impl Pass {
    /// A pass on all columns. A crossed first stage is so in their upper half.
    #[cfg_attr(optimised, inline(always))]
    pub fn new(bits: u32, stride: usize, order: Order) -> Self {
        let mirrored_from = if order == CROSSED { stride / 2 } else { 0 };
        Self { bits, stride, columns: 0..stride, order, mirrored_from }
    }

    /// A pass whose first stage has no bit below it, or has been crossed already.
    pub fn first(bits: u32, stride: usize, order: Order) -> Self {
        let pass = Self::new(bits, stride, order);
        Self { mirrored_from: if order == CROSSED { stride } else { 0 }, ..pass }
    }
}

/// What a pass works on: blocks of `R` lines.
pub trait PassData<V: Vector> {
    /// The most stages that a pass on such data has.
    const MAX_BITS: u32;
    /// Whether a step on such data can finish with signs.
    const TAKES_SIGNS: bool = true;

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

impl<V: Vector> PassData<V> for Blocks<'_, V::Lane> {
    const MAX_BITS: u32 = MAX_RADIX_BITS;

    #[cfg_attr(optimised, inline(always))]
    fn update<const R: usize>(
        self,
        isa: V::Isa,
        pass: &Pass,
        work: impl Fn(usize, usize, &mut [V; R]),
    ) {
        let (stride, Range { start, end }) = (pass.stride, pass.columns.clone());
        let window = Window::<V, R>::new(stride);
        let (mut position, mut rest) = (0, self.0);
        while let Some((block, later)) = rest.split_at_mut_checked(R * stride) {
            let mut column = start;
            while column < end {
                let mut vectors = window.load(isa, block, column);
                work(column, position + column, &mut vectors);
                window.store(&vectors, block, column);
                column += V::LANES;
            }
            (position, rest) = (position + R * stride, later);
        }
    }
}

/// One line of a block. It may lie anywhere.
pub type Line<'a, T> = &'a mut [T];

/// Blocks that have been cut into lines, or never lay together. Each line stands for `pitch`
/// elements of its block, of which it holds those from `start` on.
///
/// A pass's stride is a multiple of the pitch, and its columns are counted within the lines.
pub struct Lines<'a, 'b, T> {
    pub lines: &'a mut [Line<'b, T>],
    pub pitch: usize,
    pub start: usize,
}

impl<V: Vector> PassData<V> for Lines<'_, '_, V::Lane> {
    const MAX_BITS: u32 = FAR_PASS_BITS;
    /// Such kernels would be the largest of all, and save little on rows this long.
    const TAKES_SIGNS: bool = false;

    #[cfg_attr(optimised, inline(always))]
    fn update<const R: usize>(
        self,
        isa: V::Isa,
        pass: &Pass,
        work: impl Fn(usize, usize, &mut [V; R]),
    ) {
        let (Range { start, end }, spacing) = (pass.columns.clone(), pass.stride / self.pitch);
        let is_far = size_of_val(&*self.lines[0]) >= PREFETCHED_LINE_BYTES;
        for block in self.lines.chunks_exact_mut(R * spacing) {
            for first in 0..spacing {
                // As slices of one length, the lines share a bounds check.
                let mut lines: [&mut [V::Lane]; R] = core::array::from_fn(|_| Default::default());
                let mut rest = &mut *block;
                for line in &mut lines {
                    let (group, later) = rest.split_at_mut(spacing);
                    (*line, rest) = (&mut group[first][..end], later);
                }
                let (offset, mut column) = (first * self.pitch + self.start, start);
                while column < end {
                    let mut vectors = [V::load(isa, lines[0], column); R];
                    for (vector, line) in vectors.iter_mut().zip(&lines) {
                        *vector = V::load(isa, line, column);
                    }
                    if is_far {
                        for line in &lines {
                            let here = line.as_ptr().wrapping_add(column);
                            prefetch(here.wrapping_byte_add(PREFETCH_BYTES), 1);
                        }
                    }
                    work(offset + column, offset + column, &mut vectors);
                    for (vector, line) in vectors.iter().zip(&mut lines) {
                        vector.store(line, column);
                    }
                    column += V::LANES;
                }
            }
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
    #[cfg_attr(optimised, inline(always))]
    pub fn new(stride: usize) -> Self {
        // This bound lets the compiler prove that no offset overflows.
        assert!(stride <= isize::MAX as usize / R);
        Self { stride, vector: core::marker::PhantomData }
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn load(self, isa: V::Isa, data: &[V::Lane], at: usize) -> [V; R] {
        let span = &data[at..][..(R - 1) * self.stride + V::LANES];
        let mut vectors = [V::load(isa, span, 0); R];
        unrolled!(LINE in R => vectors[LINE] = V::load(isa, span, LINE * self.stride));
        vectors
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn store(self, vectors: &[V; R], data: &mut [V::Lane], at: usize) {
        let span = &mut data[at..][..(R - 1) * self.stride + V::LANES];
        unrolled!(LINE in R => {
            // Of more lines than a cache set holds, only the last that were loaded are still there.
            let line = if const { R > 8 } { R - 1 - LINE } else { LINE };
            vectors[line].store(span, line * self.stride);
        });
    }
}

#[cfg_attr(optimised, inline(always))]
pub fn run<V: Vector, D: PassData<V>>(isa: V::Isa, pass: &Pass, data: D, finish: &Finish<V::Lane>) {
    macro_rules! radices {
        ($($bits:literal)*) => {$(
            if const { $bits <= D::MAX_BITS && (V::HAS_OPTIONAL_KERNELS || $bits < MAX_RADIX_BITS) } && pass.bits == $bits {
                const R: usize = 1 << $bits;
                let outlined = match (pass.order, finish.signs) {
                    (HADAMARD, None) => outlined::<V, R, HADAMARD, false>,
                    (HADAMARD, Some(_)) if const { D::TAKES_SIGNS && fuses_last_signs::<V>() } => outlined::<V, R, HADAMARD, true>,
                    (CROSSED, None) => outlined::<V, R, CROSSED, false>,
                    _ => unreachable!("these signs are applied later"),
                };
                return outlined(isa, pass, data, finish);
            }
        )*};
    }
    radices!(1 2 3 4);
    unreachable!("no pass has {} stages", pass.bits);
}

pub fn run_in_sequency_order<V: Vector>(
    isa: V::Isa,
    pass: &Pass,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    let outlined = match pass.bits {
        2 => outlined::<V, 4, SEQUENCY, false>,
        3 => outlined::<V, 8, SEQUENCY, false>,
        _ => outlined::<V, 16, SEQUENCY, false>,
    };
    outlined(isa, pass, Blocks(data), finish);
}

#[inline(never)]
fn outlined<V: Vector, const R: usize, const ORDER: Order, const SIGNS: bool>(
    isa: V::Isa,
    pass: &Pass,
    data: impl PassData<V>,
    finish: &Finish<V::Lane>,
) {
    with_features!(V, isa, {
        // Whole bytes of signs lie between the vectors, which simplifies their addresses.
        assert!(!SIGNS || pass.stride >= 8);
        sweep::<V, R, ORDER, SIGNS>(isa, pass, data, finish);
    });
}

#[cfg_attr(optimised, inline(always))]
pub fn sweep<V: Vector, const R: usize, const ORDER: Order, const SIGNS: bool>(
    isa: V::Isa,
    pass: &Pass,
    data: impl PassData<V>,
    finish: &Finish<V::Lane>,
) {
    network::align_spills::<V, R>();
    let (finish, minus_one) = (*finish, network::minus_one::<V>(isa));
    let (stride, mirrored_from) = (pass.stride, pass.mirrored_from);
    data.update::<R>(
        isa,
        pass,
        #[cfg_attr(optimised, inline(always))]
        |column, position, vectors| {
            network::across_balanced::<V, R, ORDER>(vectors, minus_one);
            if const { ORDER == CROSSED } && column >= mirrored_from {
                network::mirror(vectors);
            }
            finish.apply::<V, R, SIGNS>(isa, vectors, position, stride);
        },
    );
}
