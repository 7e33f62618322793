//! Straight-line programs, and how a factorization becomes one.

use wht_algebra::Factorization;
use wht_algebra::internal::{Factor, factors};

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
    /// The work, in the order in which it runs.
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
        program.schedule();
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

    /// Runs each butterfly as soon as the last input that it depends on has been read. That is
    /// depth first, which keeps values in registers.
    fn schedule(&mut self) {
        let mut last_input: Vec<usize> = (0..self.outputs.len()).collect();
        let mut keyed = Vec::new();
        for &butterfly @ Butterfly { a, b } in &self.butterflies {
            let ready = last_input[a].max(last_input[b]);
            (last_input[a], last_input[b]) = (ready, ready);
            keyed.push((ready, butterfly));
        }
        keyed.sort_by_key(|&(ready, _)| ready);
        self.butterflies = keyed.into_iter().map(|(_, butterfly)| butterfly).collect();
    }

    fn moved(&self, to: impl Fn(usize) -> usize) -> impl Iterator<Item = Butterfly> {
        self.butterflies.iter().map(move |&Butterfly { a, b }| Butterfly { a: to(a), b: to(b) })
    }
}
