//! Follows a recipe at run time: depth first, so that a block gets all its steps while in cache.

use wht_algebra::Ordering;
use wht_algebra::internal::{Direction, Involution, RowOrder};

use super::recipe::{Head, Recipe, RowStep};
use super::{Rows, permute};
use crate::engine::linear::Permutation;
use crate::engine::steps::{Reorder, Step};
use crate::engine::{Job, Layout, copy};
use crate::kernel::network::unreversed;
use crate::kernel::{Finish, Pass, Signs, Source};
use crate::scratch;
use crate::simd::{Backend, Lane};
use crate::tuning::{LEAN_ROW_BYTES, ROW_GROUP_BYTES, SMALL_ROW_LEN};

impl<T: Lane> Layout<T> for Rows<'_, T> {
    fn count(&self) -> usize {
        1
    }

    fn transform(&self, job: &Job<T>, src: Option<&[T]>, data: &mut [T]) {
        let (bits, geometry) = (job.order.bits(), self.engine.geometry);
        let (body, rest) =
            data.split_at_mut(data.len() >> geometry.lane_bits << geometry.lane_bits);
        if !rest.is_empty() {
            let job = Job { backend: &Backend::Scalar, recipe: None, ..*job };
            Rows::new(job.backend, false).transform(&job, src.map(|src| &src[body.len()..]), rest);
        }
        if body.is_empty() {
            return;
        }
        let recipe = match job.recipe {
            Some(recipe) => recipe,
            None => &Recipe::new(job.order.ordering(), job.direction, bits, geometry),
        };
        let (steps, (source, finish)) = (recipe.steps.all(), job.ends(src));
        let follower = RowFollower { rows: self, job, recipe, unfinished: Finish::default() };
        let fuses_signs = geometry.fuses_signs && recipe.reorder != Reorder::Gather;
        if recipe.reorder == Reorder::None && (fuses_signs || finish.signs.is_none()) {
            return follower.follow(steps, &source, body, &finish);
        }
        self.engine.blocks(body, 1 << bits, &source, &finish, |source, rows, finish| {
            let mut source = *source;
            // Only an inverse permutes first, and its source has no signs.
            if recipe.reorder == Reorder::OctavesFirst {
                copy(source.src.take(), rows);
                self.reverse_octaves(bits, rows);
            }
            let signs = finish.signs.filter(|_| fuses_signs);
            follower.follow(steps, &source, rows, &Finish { signs, ..*finish });
            self.reorder_results(job, recipe.reorder, rows);
            self.flip(finish.signs.filter(|_| !fuses_signs), rows);
        });
    }

    fn flip(&self, signs: Option<Signs>, data: &mut [T]) {
        let Some(signs) = signs else { return };
        match data.len().trailing_zeros() >= self.engine.geometry.lane_bits {
            true => self.kernels.flip(signs, data),
            false => signs.at_row_start().flip_runs(data.chunks_exact_mut(1)),
        }
    }

    #[inline(never)]
    fn permute(&self, order: &RowOrder, direction: Direction, data: &mut [T]) {
        if matches!(order.ordering(), Ordering::Sequency | Ordering::Linear(_)) {
            return Permutation(&order.directed_map(direction)).apply(self.kernels, data);
        }
        order.for_each_involution(direction, &mut |involution| match involution {
            Involution::Reverse(bits) => permute::reverse(self, bits, data),
            _ => self.reverse_octaves(order.bits(), data),
        });
    }

    fn reverse_octaves(&self, bits: u32, data: &mut [T]) {
        permute::reverse_octaves(self, bits, data);
    }
}

struct RowFollower<'a, T: Lane> {
    rows: &'a Rows<'a, T>,
    job: &'a Job<'a, T>,
    recipe: &'a Recipe,
    /// No scale and no signs, which is what every step but the last gets.
    unfinished: Finish<'a, T>,
}

impl<T: Lane> RowFollower<'_, T> {
    /// Takes the first `steps` of the recipe on whole blocks of the last of them.
    fn follow(
        &self,
        steps: &[Step<RowStep>],
        source: &Source<T>,
        data: &mut [T],
        finish: &Finish<T>,
    ) {
        match *steps {
            _ if steps.len() == self.recipe.head.steps.into() => self.head(source, data, finish),
            [ref earlier @ .., step] if step.kind == RowStep::Scatter => {
                self.scatter(1 << step.end(), earlier, source, data);
            }
            [ref earlier @ .., step] => {
                let block = 1 << step.end();
                self.rows.engine.blocks(data, block, source, finish, |source, blocks, finish| {
                    self.follow(earlier, source, blocks, &self.unfinished);
                    self.take(step, blocks, finish);
                });
            }
            [] => unreachable!("a recipe has a head"),
        }
    }

    /// Takes the `earlier` steps into a buffer, and scatters each block back from there.
    #[inline(never)]
    fn scatter(&self, block: usize, earlier: &[Step<RowStep>], source: &Source<T>, data: &mut [T]) {
        // Short blocks share the calls, but the buffer of a short row must fit a small stack.
        let row_len = self.job.order.size();
        let most = if row_len > SMALL_ROW_LEN { ROW_GROUP_BYTES / size_of::<T>() } else { 0 };
        let piece = block.max(most.min(row_len));
        scratch::on_stack(piece, |buffer| {
            for (index, parts) in data.chunks_exact_mut(piece).enumerate() {
                let Source { src, signs } = source.skip(index * piece);
                let source = Source { src: Some(src.unwrap_or(parts)), signs };
                self.follow(earlier, &source, buffer, &self.unfinished);
                self.rows.kernels.scatter(self.recipe.order, block, buffer, parts);
            }
        });
    }

    #[inline(never)]
    fn head(&self, source: &Source<T>, data: &mut [T], finish: &Finish<T>) {
        let (rows, backend, Head { order, bits, .. }) =
            (self.rows, *self.job.backend, self.recipe.head);
        let kernel = rows.kernels.short(order, bits.into()).expect("a head has a kernel");
        let (block, is_part) = (1 << bits, u32::from(bits) < self.job.order.bits());
        // One thread takes all of the data in one call.
        let unit = if rows.engine.is_worth_splitting(data.len()) { block } else { data.len() };
        rows.engine.blocks(data, unit, source, finish, |source, data, finish| {
            if source.signs.is_none() || !is_part {
                kernel.run(backend, source, data, finish);
            } else if size_of::<T>() * block > LEAN_ROW_BYTES {
                // Each part of a row has signs of its own.
                for (index, part) in data.chunks_exact_mut(block).enumerate() {
                    kernel.run(backend, &source.skip(index * block), part, finish);
                }
            } else {
                copy(source.src, data);
                rows.flip(source.signs, data);
                kernel.run(backend, &Source::default(), data, finish);
            }
        });
    }

    #[inline(never)]
    fn take(&self, step: Step<RowStep>, data: &mut [T], finish: &Finish<T>) {
        let (engine, order) = (&self.rows.engine, self.recipe.order);
        match step.kind {
            RowStep::Pass => {
                let pass = Pass::new(step.stages(), 1 << step.first(), unreversed(order));
                engine.pass(&pass, data, finish);
            }
            RowStep::Exchange => {
                engine.kernels.exchange(order, step.end() - engine.geometry.lane_bits, data);
            }
            RowStep::Tiles | RowStep::FarTiles | RowStep::BufferedTiles => {
                self.rows.tiles(step.kind, order, step.end(), data, finish);
            }
            RowStep::Leaf(_) | RowStep::Scatter => unreachable!("these read a source"),
        }
    }
}
