//! A number that records what is done to it.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ops::{Add, Sub};

/// An expression. Two symbols are equal exactly when their trees are, operand order included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(usize);

/// The root of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// An input, by its position.
    Input(usize),
    /// `left + right`.
    Sum(Symbol, Symbol),
    /// `left - right`.
    Difference(Symbol, Symbol),
    /// A product with the `f64` that has these bits.
    Scaled(Symbol, u64),
}

thread_local! {
    static NODES: RefCell<(Vec<Node>, HashMap<Node, Symbol>)> = RefCell::default();
    /// Additions and subtractions, and multiplications.
    static COUNTS: Cell<[usize; 2]> = const { Cell::new([0; 2]) };
}

impl Symbol {
    /// The inputs `0..len`.
    pub fn inputs(len: usize) -> Vec<Self> {
        (0..len).map(|at| Self::of(Node::Input(at))).collect()
    }

    /// The root of this expression.
    pub fn node(self) -> Node {
        NODES.with_borrow(|(nodes, _)| nodes[self.0])
    }

    /// Runs `work`, and counts its additions and subtractions, and its multiplications.
    pub fn count<R>(work: impl FnOnce() -> R) -> (R, [usize; 2]) {
        COUNTS.set([0; 2]);
        (work(), COUNTS.get())
    }

    fn of(node: Node) -> Self {
        let [sums, products] = COUNTS.get();
        COUNTS.set(match node {
            Node::Input(_) => [sums, products],
            Node::Sum(..) | Node::Difference(..) => [sums + 1, products],
            Node::Scaled(..) => [sums, products + 1],
        });
        NODES.with_borrow_mut(|(nodes, known)| {
            *known.entry(node).or_insert_with(|| {
                nodes.push(node);
                Self(nodes.len() - 1)
            })
        })
    }
}

impl Add for Symbol {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::of(Node::Sum(self, other))
    }
}

impl Sub for Symbol {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::of(Node::Difference(self, other))
    }
}

impl wht::Scale for Symbol {
    fn scale(self, factor: f64) -> Self {
        Self::of(Node::Scaled(self, factor.to_bits()))
    }
}
