//! Follows the recipe of columns: depth first, so that a block gets all its steps while in cache.

use wht_algebra::Ordering;
use wht_algebra::internal::{Direction, Involution, RowOrder};

use super::Columns;
use super::recipe::{ColumnStep, is_one_pass, recipe};
use crate::engine::linear::Permutation;
use crate::engine::steps::{Reorder, Step, order_of_stages};
use crate::engine::{Job, Layout, copy};
use crate::kernel::columns::narrow::Narrow;
use crate::kernel::network::{Order, SEQUENCY, unreversed};
use crate::kernel::{Finish, MAX_RADIX_BITS, Pass, Signs, Source};
use crate::simd::{Backend, Lane};
use crate::tuning::{GATHERED_COLUMNS, SMALL_ROW_LEN};

impl<T: Lane> Layout<T> for Columns<'_, T> {
    fn count(&self) -> usize {
        self.count
    }

    fn transform(&self, job: &Job<T>, src: Option<&[T]>, data: &mut [T]) {
        let (ordering, bits, count) = (job.order.ordering(), job.order.bits(), self.count);
        let (order, reorder) =
            (order_of_stages(ordering, bits), Reorder::of(ordering, job.direction, bits));
        // A small block is one pass on the instruction set whose vector is one row of it.
        if order == SEQUENCY
            && bits <= MAX_RADIX_BITS
            && let Some(backend) = &Backend::with_vectors_of(count * size_of::<T>(), *job.backend)
            && let narrower = Columns::new(backend, job.parallel, count)
            && is_one_pass(order, bits, count, narrower.engine.geometry)
        {
            return narrower.transform(&Job { backend, ..*job }, src, data);
        }
        let (steps, (source, finish)) =
            (recipe(order, bits, count, self.engine.geometry), job.ends(src));
        let follower = ColumnFollower { columns: self, order, bits, unfinished: Finish::default() };
        self.engine.blocks(data, count << bits, &source, &finish, |source, blocks, finish| {
            copy(source.src, blocks);
            self.flip(source.signs, blocks);
            if reorder == Reorder::OctavesFirst {
                self.reverse_octaves(bits, blocks);
            }
            follower.follow(steps.all(), blocks, &Finish { signs: None, ..*finish });
            self.reorder_results(job, reorder, blocks);
            self.flip(finish.signs, blocks);
        });
    }

    fn flip(&self, signs: Option<Signs>, data: &mut [T]) {
        if let Some(signs) = signs {
            signs.at_row_start().flip_runs(data.chunks_exact_mut(self.count));
        }
    }

    #[inline(never)]
    fn permute(&self, order: &RowOrder, direction: Direction, data: &mut [T]) {
        let (bits, count) = (order.bits(), self.count);
        let is_linear = matches!(order.ordering(), Ordering::Sequency | Ordering::Linear(_));
        // A short transform may not take as much stack as the buffer for all its columns.
        let are_few = count <= GATHERED_COLUMNS && order.size() > SMALL_ROW_LEN;
        if is_linear && are_few && count.is_power_of_two() {
            // They are a row whose low bits stay where they are.
            let mut map = order.directed_map(direction);
            map.prepend_fixed_bits(count.ilog2() as usize);
            return Permutation(&map).apply(self.kernels, data);
        }
        order.for_each_involution(direction, &mut |involution| match involution {
            Involution::Reverse(_) => self.kernels.reverse(bits, count, data),
            Involution::Kaczmarz => self.reverse_octaves(bits, data),
            Involution::Linear(_) => data.chunks_exact_mut(count << bits).for_each(|block| {
                for (low, high) in involution.exchanges(1 << bits) {
                    let (front, back) = block.split_at_mut(high * count);
                    front[low * count..][..count].swap_with_slice(&mut back[..count]);
                }
            }),
        });
    }

    fn reverse_octaves(&self, bits: u32, data: &mut [T]) {
        let count = self.count;
        for block in data.chunks_exact_mut(count << bits) {
            for octave in 2..bits {
                self.kernels.reverse(
                    octave,
                    count,
                    &mut block[count << octave..][..count << octave],
                );
            }
        }
    }
}

struct ColumnFollower<'a, T: Lane> {
    columns: &'a Columns<'a, T>,
    order: Order,
    bits: u32,
    /// No scale, which is what every step gets but the last one that adds.
    unfinished: Finish<'a, T>,
}

impl<T: Lane> ColumnFollower<'_, T> {
    /// Takes `steps` on whole blocks of the last of them.
    fn follow(&self, steps: &[Step<ColumnStep>], data: &mut [T], finish: &Finish<T>) {
        let Some((&step, earlier)) = steps.split_last() else { return finish.scale_all(data) };
        // A sweep that negates for the next stage must know the odd blocks from the even.
        let unit = self.columns.count << (step.end() + u32::from(self.negates_for_next(step)));
        self.columns.engine.blocks(data, unit, &Source::default(), finish, |_, blocks, finish| {
            self.follow(
                earlier,
                blocks,
                if step.kind == ColumnStep::Reverse { finish } else { &self.unfinished },
            );
            self.take(step, earlier.last(), blocks, finish);
        });
    }

    #[inline(never)]
    fn take(
        &self,
        step: Step<ColumnStep>,
        before: Option<&Step<ColumnStep>>,
        data: &mut [T],
        finish: &Finish<T>,
    ) {
        let &Columns { ref engine, kernels, count } = self.columns;
        let (bits, stride, order) = (step.stages(), count << step.first(), unreversed(self.order));
        let narrow =
            || Narrow { bits, stride, order, negates_for_next: self.negates_for_next(step) };
        let pass = |order| match before {
            Some(&before) if !self.negates_for_next(before) => Pass::new(bits, stride, order),
            _ => Pass::first(bits, stride, order),
        };
        match step.kind {
            ColumnStep::Lanes => kernels.lanes(narrow(), data, finish),
            ColumnStep::Overlapped => kernels.overlapped(narrow(), data, finish),
            ColumnStep::Pass => engine.pass(&pass(order), data, finish),
            ColumnStep::SequencyPass => kernels.sequency_pass(&pass(self.order), data, finish),
            ColumnStep::Exchange => {
                let vectors = (count << step.end()) >> engine.geometry.lane_bits;
                kernels.exchange(self.order, vectors.ilog2(), data);
            }
            ColumnStep::Tiles => kernels.tiles(&pass(self.order), data, finish),
            ColumnStep::Reverse => kernels.reverse(step.end(), count, data),
        }
    }

    /// See [`Narrow::negates_for_next`].
    fn negates_for_next(&self, step: Step<ColumnStep>) -> bool {
        let is_narrow = match step.kind {
            ColumnStep::Lanes => !self.columns.count.is_power_of_two(),
            kind => kind == ColumnStep::Overlapped,
        };
        is_narrow && self.order == SEQUENCY && step.end() < self.bits
    }
}
