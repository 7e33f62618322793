//! Cuts data up: [`pieces`] in turn, [`Engine::blocks`] for the cache, [`Engine::column_ranges`]
//! across a block, and [`share`] for threads that each need a buffer.

use super::Engine;
use crate::kernel::{Finish, Line, Source};
use crate::simd::Lane;
use crate::tuning::{FAR_PASS_BITS, L1_BLOCK_BYTES, SPLIT_LINES, TASK_BYTES};

/// The most lines that [`Engine::column_ranges`] cuts a block into.
const MAX_LINES: usize = 1 << (2 * FAR_PASS_BITS);

/// Cuts `data`, and its input if that is elsewhere, into pieces of up to `len`.
#[inline(always)]
pub fn pieces<'a, T, S>(
    src: Option<&'a [S]>,
    data: &'a mut [T],
    len: usize,
) -> impl Iterator<Item = (Option<&'a [S]>, &'a mut [T])> {
    let with_input = move |(index, piece): (usize, &'a mut [T])| {
        (src.map(|src| &src[index * len..][..piece.len()]), piece)
    };
    data.chunks_mut(len).enumerate().map(with_input)
}

/// Work on a piece, given with its offset.
type Work<'a, T> = dyn Fn(usize, &mut [T]) + Sync + 'a;

#[inline(never)]
fn in_turn<T>(at: usize, data: &mut [T], piece: usize, work: &Work<T>) {
    data.chunks_mut(piece).enumerate().for_each(|(index, data)| work(at + index * piece, data));
}

impl<T: Lane> Engine<'_, T> {
    pub(super) fn is_worth_splitting(&self, len: usize) -> bool {
        self.parallel && len * size_of::<T>() >= 2 * TASK_BYTES && threads() > 1
    }

    /// Calls `work` on each piece of `data`, with its own source and finish. A piece is one unit of
    /// `len` elements, or as many as fit an L1 block.
    #[inline(always)]
    pub(super) fn blocks(
        &self,
        data: &mut [T],
        len: usize,
        source: &Source<T>,
        finish: &Finish<T>,
        work: impl Fn(&Source<T>, &mut [T], &Finish<T>) + Sync,
    ) {
        if size_of_val(data) <= L1_BLOCK_BYTES || data.len() == len {
            return work(source, data, finish);
        }
        let piece = len * (L1_BLOCK_BYTES / size_of::<T>() / len).max(1);
        let work = &|at, piece: &mut [T]| work(&source.skip(at), piece, &finish.skip(at));
        // Calls nest once for each step of a recipe, and the frame that can split is large.
        match self.is_worth_splitting(data.len()) {
            true => self.on_threads(0, data, piece, work),
            false => in_turn(0, data, piece, work),
        }
    }

    fn on_threads(&self, at: usize, data: &mut [T], piece: usize, work: &Work<T>) {
        if self.is_worth_splitting(data.len()) && data.len() > piece {
            let half = data.len().div_ceil(piece) / 2 * piece;
            let (front, back) = data.split_at_mut(half);
            join(
                || self.on_threads(at, front, piece, work),
                || self.on_threads(at + half, back, piece, work),
            );
            return;
        }
        in_turn(at, data, piece, work);
    }

    /// Cuts `block` into `2^bits` lines, and calls `work` with ranges of their columns: the first
    /// column, which is a multiple of `granule`, and that part of each line.
    #[inline(never)]
    pub(super) fn column_ranges(
        &self,
        block: &mut [T],
        bits: u32,
        granule: usize,
        work: &(dyn Fn(usize, &mut [Line<T>]) + Sync),
    ) {
        let mut lines = [const { [].as_mut_slice() }; MAX_LINES];
        let stride = block.len() >> bits;
        lines.iter_mut().zip(block.chunks_exact_mut(stride)).for_each(|(slot, line)| *slot = line);
        self.split_columns(0, &mut lines[..1 << bits], granule, work);
    }

    fn split_columns(
        &self,
        at: usize,
        lines: &mut [Line<T>],
        granule: usize,
        work: &(dyn Fn(usize, &mut [Line<T>]) + Sync),
    ) {
        let columns = lines[0].len();
        if columns > granule && self.is_worth_splitting(columns * lines.len().min(SPLIT_LINES)) {
            let half = (columns / 2).next_multiple_of(granule);
            let mut backs = [const { [].as_mut_slice() }; MAX_LINES];
            let backs = &mut backs[..lines.len()];
            for (line, back) in lines.iter_mut().zip(&mut *backs) {
                *back = line.split_off_mut(half..).unwrap_or_default();
            }
            join(
                || self.split_columns(at, lines, granule, work),
                || self.split_columns(at + half, backs, granule, work),
            );
            return;
        }
        work(at, lines);
    }
}

/// How many threads get a share of `bytes` that can be cut into `units`.
#[inline]
pub fn task_count(parallel: bool, bytes: usize, units: impl Fn() -> usize) -> usize {
    let most = if parallel { units().min(bytes / TASK_BYTES) } else { 1 };
    if most > 1 { most.min(threads()) } else { 1 }
}

/// Gives each of `tasks` threads whole units of the data with their input, unless that is in place,
/// and an equal part of `scratch`.
#[inline(always)]
pub fn share<S: Sync, T: Send, B: Send>(
    tasks: usize,
    unit: usize,
    src: Option<&[S]>,
    data: &mut [T],
    scratch: &mut [B],
    work: impl Fn(Option<&[S]>, &mut [T], &mut [B]) + Sync,
) {
    if tasks == 1 {
        work(src, data, scratch)
    } else {
        split(tasks, unit, (src, data, scratch), &work)
    }
}

type Task<'a, S, T, B> = dyn Fn(Option<&[S]>, &mut [T], &mut [B]) + Sync + 'a;

fn split<S: Sync, T: Send, B: Send>(
    tasks: usize,
    unit: usize,
    (src, data, scratch): (Option<&[S]>, &mut [T], &mut [B]),
    work: &Task<S, T, B>,
) {
    if tasks == 1 {
        return work(src, data, scratch);
    }
    let (first, units) = (tasks / 2, data.len() / unit);
    let middle = (units / tasks * first + first.min(units % tasks)) * unit;
    let (srcs, (front, back)) =
        (src.map(|x| x.split_at(middle)).unzip(), data.split_at_mut(middle));
    let (front_scratch, back_scratch) = scratch.split_at_mut(scratch.len() / tasks * first);
    join(
        || split(first, unit, (srcs.0, front, front_scratch), work),
        || split(tasks - first, unit, (srcs.1, back, back_scratch), work),
    );
}

/// Does `work` on each task, all at once. An error is that of the first task that has one.
#[cfg(feature = "alloc")]
pub fn in_parallel<Task: Send, E: Send>(
    mut tasks: impl Iterator<Item = Task> + Send,
    work: &(impl Fn(Task) -> Result<(), E> + Sync),
) -> Result<(), E> {
    let Some(first) = tasks.next() else { return Ok(()) };
    let (first, others) = join(|| work(first), || in_parallel(tasks, work));
    first.and(others)
}

#[cfg(feature = "rayon")]
use rayon::join;

#[cfg(not(feature = "rayon"))]
fn join<A, B>(first: impl FnOnce() -> A, second: impl FnOnce() -> B) -> (A, B) {
    (first(), second())
}

/// The threads of the caller's pool. Rayon would panic if it could not start its global one.
#[cfg(feature = "rayon")]
fn threads() -> usize {
    use core::error::Error;

    static HAS_STARTED: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        // Only a failure to start threads has a source. On WebAssembly, rayon does without them.
        cfg!(target_family = "wasm")
            || !rayon::ThreadPoolBuilder::new().build_global().is_err_and(|e| e.source().is_some())
    });
    let has_pool = rayon::current_thread_index().is_some() || *HAS_STARTED;
    if has_pool { rayon::current_num_threads() } else { 1 }
}

#[cfg(not(feature = "rayon"))]
fn threads() -> usize {
    1
}
