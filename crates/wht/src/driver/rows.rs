//! Calls on rows that lie back to back.

use wht_algebra::internal::Direction;

use super::element::{RealOf, Wide};
use super::pieces::Pieces;
use super::{Element, FitsIn, Map, Setting, Threads};
use crate::engine::cut::{pieces, share};
use crate::error::{check_len, check_rows};
use crate::simd::Real;
use crate::tuning::WIDENED_PIECE_BYTES;
use crate::{Error, scratch};

/// `src` is the input, unless that is in `data`.
#[inline(always)]
pub fn run<T: Element, M: Map<T> + ?Sized>(
    map: &M,
    direction: Direction,
    src: Option<&[T]>,
    data: &mut [T],
) -> Result<(), Error> {
    if let Some(src) = src {
        check_len("the destination", data.len(), src.len())?;
    }
    if map.in_one_call(direction, src, data) {
        return Ok(());
    }
    in_steps(map, direction, src, data)
}

#[inline(never)]
fn in_steps<T: Element, M: Map<T> + ?Sized>(
    map: &M,
    direction: Direction,
    src: Option<&[T]>,
    data: &mut [T],
) -> Result<(), Error> {
    let setting @ Setting { backend, row_len, threads } = map.setting();
    check_rows(data.len(), row_len)?;
    if data.is_empty() {
        return Ok(());
    }
    let Some(rows) = T::as_computed_mut(data) else {
        return Pieces::of_rows(setting).with_buffers(src, data, |src, rows, buffer| {
            if !map.in_one_call(direction, src, rows) {
                T::to_computed(backend, src.unwrap_or(rows), buffer);
                surely(map.map_rows(direction, None, buffer));
                T::from_computed(backend, buffer, rows);
            }
        });
    };
    match src.and_then(T::as_computed) {
        Some(src) if can_fail(map, direction) => {
            tried_first(map, direction, src, rows, |from, to| to.copy_from_slice(from))
        }
        src if threads == Threads::Driver => {
            let tasks = Pieces::of_rows(setting).tasks::<T>(rows.len());
            share(tasks, row_len, src, rows, &mut [(); 0], |src, rows, _| {
                surely(map.map_rows(direction, src, rows));
            });
            Ok(())
        }
        src => map.map_rows(direction, src, rows),
    }
}

/// The same from a narrower type. Each piece is mapped while its conversion is in the cache.
#[inline]
pub fn run_from<T: Element, S: FitsIn<T>, M: Map<T> + ?Sized>(
    map: &M,
    direction: Direction,
    src: &[S],
    dst: &mut [T],
) -> Result<(), Error> {
    let setting @ Setting { backend, row_len, .. } = map.setting();
    check_len("the destination", dst.len(), src.len())?;
    check_rows(dst.len(), row_len)?;
    if dst.is_empty() {
        return Ok(());
    }
    let widen = |from: &[S], to: &mut [Wide<T>]| S::widen(backend, from, to);
    let tasks = Pieces::of_rows(setting).tasks::<T>(dst.len());
    match T::as_computed_mut(dst) {
        None => Pieces::of_rows(setting).with_buffers(Some(src), dst, |src, rows, buffer| {
            widen(src.unwrap_or_default(), buffer);
            surely(map.map_rows(direction, None, buffer));
            T::from_computed(backend, buffer, rows);
        }),
        Some(rows) if can_fail(map, direction) => tried_first(map, direction, src, rows, widen),
        Some(_) => {
            let most = WIDENED_PIECE_BYTES / size_of::<T>();
            // A short call is spared the division.
            let piece = if dst.len() <= most { most } else { row_len * (most / row_len).max(1) };
            share(tasks, row_len, Some(src), dst, &mut [(); 0], |src, rows, _| {
                for (src, rows) in pieces(src, rows, piece) {
                    widen(src.unwrap_or_default(), T::as_computed_mut(rows).unwrap_or_default());
                    surely(run(map, direction, None, rows));
                }
            });
            Ok(())
        }
    }
}

/// For floats this is a constant, which keeps the code for a failure out of their programs.
#[inline(always)]
pub(super) fn can_fail<T: Element, M: Map<T> + ?Sized>(map: &M, direction: Direction) -> bool {
    !RealOf::<T>::IS_FLOAT && map.can_fail(direction)
}

/// Takes the result of a direction that cannot fail, on whole rows that need no memory.
#[inline(always)]
pub fn surely(result: Result<(), Error>) {
    assert!(result.is_ok(), "this direction cannot fail");
}

/// The destination cannot be restored, so it is written only after a trial has succeeded.
fn tried_first<T: Element, S, M: Map<T> + ?Sized>(
    map: &M,
    direction: Direction,
    src: &[S],
    dst: &mut [Wide<T>],
    load: impl Fn(&[S], &mut [Wide<T>]),
) -> Result<(), Error> {
    let row_len = map.setting().row_len;
    let piece = scratch::piece_len::<Wide<T>>(row_len, row_len, dst.len());
    let run = |src: &[S], rows: &mut [Wide<T>]| {
        load(src, rows);
        map.map_rows(direction, None, rows)
    };
    scratch::anywhere(piece, row_len, |trial| {
        src.chunks(piece).try_for_each(|src| run(src, &mut trial[..src.len()]))?;
        // The last piece need not be done again.
        let (earlier, last) = dst.split_at_mut((dst.len() - 1) / piece * piece);
        last.copy_from_slice(&trial[..last.len()]);
        if earlier.is_empty() { Ok(()) } else { run(&src[..earlier.len()], earlier) }
    })
}
