//! Straight-line programs, and how a factorization becomes one.

use wht_algebra::Factorization;
use wht_algebra::internal::{Factor, factors};

use crate::schedule;

/// `(x[a], x[b]) = (x[a] + x[b], x[a] - x[b])`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Butterfly {
    /// The slot of the left operand, and then of the sum.
    pub a: usize,
    /// The slot of the right operand, and then of the difference.
    pub b: usize,
}

/// The array that a program takes and returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// `[T; len]`.
    Line(usize),
    /// `[[T; columns]; rows]`, whose slots are numbered row after row.
    Grid {
        /// The outer length.
        rows: usize,
        /// The inner length.
        columns: usize,
    },
}

/// Butterflies on one array of slots, which starts as the input, and where each output ends up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    /// The shape of the input and the output.
    pub shape: Shape,
    /// The work, in an order in which it can run.
    pub butterflies: Vec<Butterfly>,
    /// The slot of each output.
    pub outputs: Vec<usize>,
}

impl Program {
    /// The program that multiplies a vector by the factors.
    pub fn lower(factorization: &Factorization) -> Self {
        let (len, factors) = factors(factorization);
        let outputs = (0..len).collect();
        let mut program = Self { shape: Shape::Line(len), butterflies: Vec::new(), outputs };
        factors.for_each(|factor| program.multiply(factor));
        program.butterflies = schedule::depth_first(&program.butterflies, len);
        program
    }

    /// The 2-D program: `across` on each row, then `down` on each column.
    pub fn grid(down: &Self, across: &Self) -> Self {
        let (rows, columns) = (down.outputs.len(), across.outputs.len());
        let mut butterflies = Vec::new();
        for row in 0..rows {
            butterflies.extend(across.moved(|slot| row * columns + slot));
        }
        for column in 0..columns {
            butterflies.extend(down.moved(|slot| slot * columns + column));
        }
        let in_row = |row| across.outputs.iter().map(move |column| row * columns + column);
        let outputs = down.outputs.iter().flat_map(in_row).collect();
        Self { shape: Shape::Grid { rows, columns }, butterflies, outputs }
    }

    /// The number of additions and subtractions.
    pub fn operations(&self) -> usize {
        2 * self.butterflies.len()
    }

    /// A row with one entry renames a slot. The rows `(1, 1)` and `(1, -1)` on the same two
    /// columns are the two results of one butterfly.
    fn multiply(&mut self, factor: &Factor) {
        let slots = self.outputs.clone();
        for (row, output) in self.outputs.iter_mut().enumerate() {
            *output = match factor.row(row)[..] {
                [(column, 1)] | [(_, 1), (column, -1)] => slots[column],
                [(a, 1), (b, 1)] => {
                    self.butterflies.push(Butterfly { a: slots[a], b: slots[b] });
                    slots[a]
                }
                _ => unreachable!("row {row} of {factor} is no copy, sum or difference"),
            };
        }
    }

    fn moved(&self, to: impl Fn(usize) -> usize) -> impl Iterator<Item = Butterfly> {
        self.butterflies.iter().map(move |&Butterfly { a, b }| Butterfly { a: to(a), b: to(b) })
    }
}
