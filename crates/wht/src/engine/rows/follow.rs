//! Follows a recipe at run time: depth first, so that a block gets all its steps while in cache.

use wht_algebra::internal::Direction;

use super::recipe::{Head, Kind, Recipe, Step, is_one_pass, order_of_stages};
use super::{Engine, Job};
use crate::kernel::{Finish, MAX_RADIX_BITS, Narrow, Pass, Reversal, Signs, Source};
use crate::scratch;
use crate::simd::{Backend, Lane};
use crate::tuning::{LEAN_ROW_BYTES, ROW_GROUP_BYTES, SMALL_ROW_LEN};

impl<T: Lane> Engine<'_, T> {
    /// Runs a job whose arithmetic cannot fail. `src` is the input, unless that is in `data`.
    pub(super) fn transform(&self, job: &Job<T>, src: Option<&[T]>, data: &mut [T]) {
        let (bits, inner) = (job.order.bits(), job.inner);
        if let Some(narrower) = self.narrower_for(job) {
            return Engine::new(&narrower, self.parallel).transform(job, src, data);
        }
        let unfilled = if inner == 1 { data.len() % (1 << self.geometry.lane_bits) } else { 0 };
        let (body, rest) = data.split_at_mut(data.len() - unfilled);
        if !rest.is_empty() {
            let src = src.map(|src| &src[body.len()..]);
            Self::scalar().transform(&Job { recipe: None, ..*job }, src, rest);
        }
        if body.is_empty() {
            return;
        }
        let fresh;
        let recipe = match job.recipe {
            Some(recipe) => recipe,
            None => {
                fresh =
                    Recipe::new(job.order.ordering(), job.direction, bits, inner, self.geometry);
                &fresh
            }
        };
        let (source, finish) = job.ends(src);
        let (steps, last) = (recipe.steps(), recipe.steps().last().map(|step| step.kind));
        let fuses_source = inner == 1 && !recipe.octaves_first;
        let fuses_signs = inner == 1 && self.geometry.fuses_signs && last != Some(Kind::Gather);
        let follower = Follower { engine: self, job, recipe, unfinished: Finish::default() };
        if fuses_source && (fuses_signs || finish.signs.is_none()) {
            return follower.follow(steps, &source, body, &finish);
        }
        self.blocks(body, inner << bits, &source, &finish, |source, blocks, finish| {
            if !fuses_source {
                copy(source.src, blocks);
                self.flip(source.signs, blocks, inner);
            }
            if recipe.octaves_first {
                self.reverse_octaves(bits, inner, blocks);
            }
            let source = if fuses_source { *source } else { Source::default() };
            let signs = finish.signs.filter(|_| fuses_signs);
            follower.follow(steps, &source, blocks, &Finish { signs, ..*finish });
            self.flip(finish.signs.filter(|_| !fuses_signs), blocks, inner);
        });
    }

    /// The instruction set whose vector is one row of a small block, if that makes it one pass.
    fn narrower_for(&self, job: &Job<T>) -> Option<Backend> {
        let (bits, inner) = (job.order.bits(), job.inner);
        if inner == 1 || bits > MAX_RADIX_BITS {
            return None;
        }
        let narrower = Backend::with_vectors_of(inner * size_of::<T>(), self.backend)?;
        let geometry = Engine::<T>::new(&narrower, false).geometry;
        let order = order_of_stages(job.order.ordering(), bits);
        is_one_pass(order, bits, inner, geometry).then_some(narrower)
    }

    /// Applies signs to whole blocks, as a sweep of their own.
    pub(super) fn flip(&self, signs: Option<Signs>, data: &mut [T], inner: usize) {
        let Some(signs) = signs else { return };
        if inner == 1 && data.len().trailing_zeros() >= self.geometry.lane_bits {
            self.kernels.flip(signs, data);
        } else {
            signs.at_row_start().flip_runs(data.chunks_exact_mut(inner));
        }
    }
}

#[derive(Clone, Copy)]
struct Follower<'a, T: Lane> {
    engine: &'a Engine<'a, T>,
    job: &'a Job<'a, T>,
    recipe: &'a Recipe,
    /// The finish of every step but the last that adds: none.
    unfinished: Finish<'a, T>,
}

impl<T: Lane> Follower<'_, T> {
    /// Takes the first `steps` of the recipe on whole blocks of the last of them.
    fn follow(&self, steps: &[Step], source: &Source<T>, data: &mut [T], finish: &Finish<T>) {
        let Some((&step, earlier)) = steps.split_last() else {
            return finish.scale_all(data);
        };
        let block = self.job.inner << step.end();
        if steps.len() == self.recipe.head.steps.into() {
            return self.head(source, data, finish);
        }
        if step.kind == Kind::Scatter && self.job.inner == 1 {
            return self.scatter(block, earlier, source, data);
        }
        // A sweep that crosses the next stage must know the odd blocks from the even.
        let unit = block << u32::from(self.crosses_next(step));
        self.engine.blocks(data, unit, source, finish, |source, blocks, finish| {
            let only_moves = matches!(step.kind, Kind::Reverse | Kind::Octaves | Kind::Gather);
            self.follow(
                earlier,
                source,
                blocks,
                if only_moves { finish } else { &self.unfinished },
            );
            self.take(step, earlier.last(), blocks, finish);
        });
    }

    /// Takes the `earlier` steps into a buffer, and scatters each block back from there.
    #[inline(never)]
    fn scatter(&self, block: usize, earlier: &[Step], source: &Source<T>, data: &mut [T]) {
        // Short blocks share the calls, but the buffer of a short row must fit a small stack.
        let row_len = self.job.order.size();
        let most = if row_len > SMALL_ROW_LEN { ROW_GROUP_BYTES / size_of::<T>() } else { 0 };
        let piece = block.max(most.min(row_len));
        scratch::on_stack(piece, |buffer| {
            for (index, parts) in data.chunks_exact_mut(piece).enumerate() {
                let Source { src, signs } = source.skip(index * piece);
                let source = Source { src: Some(src.unwrap_or(parts)), signs };
                self.follow(earlier, &source, buffer, &self.unfinished);
                self.engine.kernels.scatter(self.recipe.crossed, block, buffer, parts);
            }
        });
    }

    /// The earlier steps of columns run in place, so their blocks are copied to the buffer.
    #[inline(never)]
    fn scatter_copies(&self, block: usize, data: &mut [T]) {
        let piece = scratch::piece_len::<T>(block, SMALL_ROW_LEN, data.len());
        scratch::on_stack(piece, |buffer| {
            for blocks in data.chunks_mut(piece) {
                let buffer = &mut buffer[..blocks.len()];
                buffer.copy_from_slice(blocks);
                self.engine.kernels.scatter(self.recipe.crossed, block, buffer, blocks);
            }
        });
    }

    #[inline(never)]
    fn head(&self, source: &Source<T>, data: &mut [T], finish: &Finish<T>) {
        let (engine, Head { order, bits, .. }) = (self.engine, self.recipe.head);
        let kernel = engine.kernels.short(order, bits.into()).expect("a head has a kernel");
        let (block, is_part) = (1 << bits, u32::from(bits) < self.job.order.bits());
        engine.shared(data, block, source, finish, |source, data, finish| {
            if source.signs.is_none() || !is_part {
                kernel.run(engine.backend, source, data, finish);
            } else if size_of::<T>() * block > LEAN_ROW_BYTES {
                // Each part of a row has signs of its own.
                for (index, part) in data.chunks_exact_mut(block).enumerate() {
                    kernel.run(engine.backend, &source.skip(index * block), part, finish);
                }
            } else {
                copy(source.src, data);
                engine.flip(source.signs, data, 1);
                kernel.run(engine.backend, &Source::default(), data, finish);
            }
        });
    }

    #[inline(never)]
    fn take(&self, step: Step, before: Option<&Step>, data: &mut [T], finish: &Finish<T>) {
        let Self { engine, job, recipe: &Recipe { crossed, .. }, .. } = *self;
        let (bits, stride) = (step.stages(), job.inner << step.first());
        let reversal = if crossed { Reversal::Sequency } else { Reversal::Paley };
        let narrow = || Narrow { bits, stride, crossed, crosses_next: self.crosses_next(step) };
        let pass = || match before {
            Some(&before) if !self.crosses_next(before) => Pass::new(bits, stride, crossed),
            _ => Pass::first(bits, stride, crossed),
        };
        match step.kind {
            Kind::Lanes => engine.kernels.lanes(narrow(), data, finish),
            Kind::Overlapped => engine.kernels.overlapped(narrow(), data, finish),
            Kind::Pass => engine.pass(&pass(), data, finish),
            Kind::SequencyPass => engine.kernels.sequency_pass(&pass(), data, finish),
            Kind::TwoPasses => engine.passes_by_ranges(&pass(), data, finish),
            Kind::Exchange => {
                let vectors = (job.inner << step.end()) >> engine.geometry.lane_bits;
                engine.kernels.exchange(reversal, vectors.ilog2(), data);
            }
            Kind::Tiles | Kind::FarTiles | Kind::StripTiles => {
                engine.tiles(step.kind, reversal, step.end(), data, finish);
            }
            Kind::ColumnTiles => engine.kernels.column_tiles(reversal, &pass(), data, finish),
            Kind::Reverse => engine.reverse(step.end(), job.inner, data),
            Kind::Octaves => engine.reverse_octaves(step.end(), job.inner, data),
            Kind::Gather if job.direction == Direction::Inverse => self.gather_transposed(data),
            Kind::Gather => engine.permute(job.order, Direction::Forward, job.inner, data),
            Kind::Scatter => self.scatter_copies(job.inner << step.end(), data),
            Kind::Leaf(_) => unreachable!("a leaf is a part of the head"),
        }
    }

    #[inline(never)]
    fn gather_transposed(&self, data: &mut [T]) {
        let (_, order) = &self.job.order.transposed();
        self.engine.permute(order, Direction::Forward, self.job.inner, data);
    }

    fn crosses_next(&self, step: Step) -> bool {
        let is_narrow = match step.kind {
            Kind::Lanes => !self.job.inner.is_power_of_two(),
            kind => kind == Kind::Overlapped,
        };
        is_narrow && self.recipe.crossed && step.end() < self.job.order.bits()
    }
}

pub fn copy<T: Copy>(src: Option<&[T]>, data: &mut [T]) {
    if let Some(src) = src {
        data.copy_from_slice(&src[..data.len()]);
    }
}
