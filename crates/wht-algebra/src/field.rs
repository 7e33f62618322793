//! Finite fields of odd size, for Paley's Hadamard matrices.

use alloc::vec::Vec;

use crate::AlgebraError;
use crate::error::with_room;

/// The field of odd size `p^e`. An element is a polynomial, written as its digits in base `p`.
pub struct Field {
    prime: usize,
    /// The quadratic character: 0 at zero, +1 at the other squares, and -1 elsewhere.
    character: Vec<i32>,
}

impl Field {
    /// The prime that `size` is a power of, if there is one.
    pub fn prime_of(size: usize) -> Option<usize> {
        let prime = (2..=size).find(|divisor| size.is_multiple_of(*divisor))?;
        (prime.pow(size.ilog(prime)) == size).then_some(prime)
    }

    /// `size` is a power of `prime`.
    pub fn new(prime: usize, size: usize) -> Result<Self, AlgebraError> {
        let mut field = Self { prime, character: with_room(size)? };
        let is_filled = (1..size).any(|x_to_the_e| field.fill_with_powers(size, x_to_the_e));
        assert!(is_filled, "every finite field has a primitive polynomial");
        Ok(field)
    }

    /// Whether the powers of `x` fill the field if `x^e` is the given polynomial.
    fn fill_with_powers(&mut self, size: usize, x_to_the_e: usize) -> bool {
        self.character.clear();
        self.character.resize(size, 0);
        let mut power = 1;
        for exponent in 0..size - 1 {
            if power == 0 || self.character[power] != 0 {
                return false;
            }
            self.character[power] = if exponent % 2 == 0 { 1 } else { -1 };
            let shifted = power * self.prime;
            power = self.add_multiple(shifted % size, shifted / size, x_to_the_e);
        }
        power == 1
    }

    /// `a + factor·b`.
    fn add_multiple(&self, mut a: usize, factor: usize, mut b: usize) -> usize {
        let (mut sum, mut place) = (0, 1);
        while a != 0 || b != 0 {
            sum += (a + factor * b) % self.prime * place;
            (a, b, place) = (a / self.prime, b / self.prime, place * self.prime);
        }
        sum
    }

    /// An entry of the conference matrix: the characters of all differences, with a border.
    pub fn conference(&self, row: usize, column: usize) -> i32 {
        let minus_one = self.prime - 1;
        match (row, column) {
            (0, 0) => 0,
            (0, _) => 1,
            (_, 0) => self.character[minus_one],
            _ => self.character[self.add_multiple(row - 1, minus_one, column - 1)],
        }
    }
}
