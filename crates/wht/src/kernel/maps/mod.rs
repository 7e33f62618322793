//! The loops of the rotations and of `KroneckerPlan`.

pub mod kac;
pub mod mix;
pub mod spread;

/// What a pair of blocks adds to an output block: its sum or its difference, negated or not.
#[derive(Clone, Copy)]
pub struct Term {
    pub is_difference: bool,
    pub is_negated: bool,
}

/// Gives the term of an output block and a pair.
pub type Terms<'a> = &'a dyn Fn(usize, usize) -> Term;
