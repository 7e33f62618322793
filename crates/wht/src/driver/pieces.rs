//! Runs work on whole rows in the type that it is computed in, on one thread or several.

use super::element::Wide;
use crate::engine::cut::{pieces, share, task_count};
use crate::simd::Backend;
use crate::{Element, Error, scratch};

/// How the data of a call may be cut up.
#[derive(Clone, Copy)]
pub(crate) struct Pieces<'a> {
    pub backend: &'a Backend,
    /// The elements that must stay together.
    pub block: usize,
    /// The length of the transform, which sets how much of the stack it may take.
    pub row_len: usize,
    pub parallel: bool,
}

impl Pieces<'_> {
    /// Calls `work` on pieces of the output and, unless it is there already, their input. Half
    /// floats are widened before and rounded after. Only the memory for that can be an error.
    #[inline]
    pub fn run<T: Element>(
        self,
        src: Option<&[T]>,
        data: &mut [T],
        work: impl Fn(Option<&[Wide<T>]>, &mut [Wide<T>]) + Sync,
    ) -> Result<(), Error> {
        let Self { backend, block, row_len, parallel } = self;
        let tasks = task_count(parallel, data.len() * size_of::<Wide<T>>(), || data.len() / block);
        if let Some(data) = T::as_computed_mut(data) {
            let src = src.and_then(T::as_computed);
            share(tasks, block, src, data, &mut [(); 0], |src, data, _| work(src, data));
            return Ok(());
        }
        let converted = |src: Option<&[T]>, data: &mut [T], buffer: &mut [Wide<T>]| {
            for (src, data) in pieces(src, data, buffer.len()) {
                let buffer = &mut buffer[..data.len()];
                T::to_computed(backend, src.unwrap_or(data), buffer);
                work(None, buffer);
                T::from_computed(backend, buffer, data);
            }
        };
        if block <= scratch::stack_len::<Wide<T>>(row_len) {
            share(tasks, block, src, data, &mut [(); 0], |src, data, _| {
                let piece = scratch::piece_len::<Wide<T>>(block, row_len, data.len());
                scratch::on_stack(piece, |buffer| converted(src, data, buffer));
            });
            return Ok(());
        }
        // All of it is taken first, so that no row has changed if there is too little.
        scratch::anywhere(tasks * block, row_len, |buffers| {
            share(tasks, block, src, data, buffers, converted);
            Ok(())
        })
    }
}
