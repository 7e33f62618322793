//! Compiled expansions of `wht!`, each beside the text of its arguments.

mod symbol;

pub use symbol::{Node, Symbol};

/// One invocation on one type.
pub struct Expansion<T> {
    /// What stood between the macro's brackets.
    pub arguments: &'static str,
    /// The function that it gave, on flat slices.
    pub run: fn(&[T]) -> Vec<T>,
}

fn line<T: Copy, const N: usize>(transform: fn([T; N]) -> [T; N], x: &[T]) -> Vec<T> {
    transform(x.try_into().expect("the size of the macro")).to_vec()
}

type Grid<T, const R: usize, const C: usize> = [[T; C]; R];

fn grid<T: Copy, const R: usize, const C: usize>(
    transform: fn(Grid<T, R, C>) -> Grid<T, R, C>,
    x: &[T],
) -> Vec<T> {
    line(transform, x.as_chunks().0).concat()
}

include!(concat!(env!("OUT_DIR"), "/tables.rs"));
