//! Takes data through buffers of the type that it is computed in, on one thread or several.

use super::element::Wide;
use super::{Element, Setting, Threads};
use crate::engine::cut::{pieces, share, task_count};
use crate::{Error, scratch};

/// How the data of a call may be cut up.
#[derive(Clone, Copy)]
pub(crate) struct Pieces<'a> {
    pub setting: Setting<'a>,
    /// The elements that must stay together.
    pub block: usize,
}

impl<'a> Pieces<'a> {
    #[inline]
    pub fn of_rows(setting: Setting<'a>) -> Self {
        Self { setting, block: setting.row_len }
    }

    /// How many threads share `len` elements.
    #[inline]
    pub fn tasks<T: Element>(self, len: usize) -> usize {
        let parallel = self.setting.threads != Threads::One;
        task_count(parallel, len * size_of::<Wide<T>>(), || len / self.block)
    }

    /// Lets `work` change whole blocks in place. Half floats are widened before and rounded after.
    #[inline]
    pub fn in_place<T: Element>(
        self,
        data: &mut [T],
        work: impl Fn(&mut [Wide<T>]) + Sync,
    ) -> Result<(), Error> {
        if let Some(data) = T::as_computed_mut(data) {
            work(data);
            return Ok(());
        }
        self.with_buffers(None::<&[T]>, data, |_, data, buffer| {
            T::to_computed(self.setting.backend, data, buffer);
            work(buffer);
            T::from_computed(self.setting.backend, buffer, data);
        })
    }

    /// Calls `work` with each piece's input, unless that is in place, the piece, and a buffer of
    /// its length. Only the memory for that can be an error.
    #[inline]
    pub fn with_buffers<S: Sync, T: Element>(
        self,
        src: Option<&[S]>,
        data: &mut [T],
        work: impl Fn(Option<&[S]>, &mut [T], &mut [Wide<T>]) + Sync,
    ) -> Result<(), Error> {
        let (block, row_len, tasks) =
            (self.block, self.setting.row_len, self.tasks::<T>(data.len()));
        let in_turn = |src: Option<&[S]>, data: &mut [T], buffer: &mut [Wide<T>]| {
            for (src, data) in pieces(src, data, buffer.len()) {
                work(src, data, &mut buffer[..data.len()]);
            }
        };
        if block <= scratch::stack_len::<Wide<T>>(row_len) {
            share(tasks, block, src, data, &mut [(); 0], |src, data, _| {
                let piece = scratch::piece_len::<Wide<T>>(block, row_len, data.len());
                scratch::on_stack(piece, |buffer| in_turn(src, data, buffer));
            });
            return Ok(());
        }
        // All buffers are taken first, so that no row has changed if there is too little memory.
        scratch::on_heap(tasks * block, |buffers| {
            share(tasks, block, src, data, buffers, in_turn);
            Ok(())
        })
    }
}
