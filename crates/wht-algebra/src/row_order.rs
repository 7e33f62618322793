//! An ordering that has been checked against a length, as a permutation of Hadamard order.

use crate::linear_map::{LinearMap, Transvection};
use crate::norm::Direction;
use crate::{AlgebraError, BitMatrix, Ordering};

/// The `n` of `len = 2^n`.
///
/// # Errors
/// If there is none.
#[inline]
pub fn log2(len: usize) -> Result<u32, AlgebraError> {
    if !len.is_power_of_two() {
        return Err(AlgebraError::NotPowerOfTwo { len });
    }
    Ok(len.trailing_zeros())
}

/// The low `bits` bits of `index`, in reverse.
#[inline(always)]
pub const fn reverse_bits(index: usize, bits: u32) -> usize {
    if bits == 0 { 0 } else { index.reverse_bits() >> (usize::BITS - bits) }
}

/// A permutation of indices that is its own inverse, and so is a set of exchanges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Involution {
    /// `rev`: reverses this many bits.
    Reverse(u32),
    /// `q`: keeps the top set bit and reverses those below it.
    Kaczmarz,
    /// One step of a linear permutation.
    Linear(Transvection),
}

impl Involution {
    /// The index that changes places with `index`.
    #[inline]
    pub fn partner(self, index: usize) -> usize {
        match self {
            Self::Reverse(bits) => reverse_bits(index, bits),
            Self::Kaczmarz => match index.checked_ilog2() {
                Some(top) => 1 << top | reverse_bits(index, top),
                None => 0,
            },
            Self::Linear(step) => step.apply(index as u64) as usize,
        }
    }

    /// The pairs of indices below `len` that change places, the lower one first.
    pub fn exchanges(self, len: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..len).map(move |index| (index, self.partner(index))).filter(|(low, high)| low < high)
    }
}

/// An ordering at one length. A linear ordering that equals a named one is held by that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowOrder {
    ordering: Ordering,
    bits: u32,
}

impl RowOrder {
    /// Checks `ordering` against `len`.
    ///
    /// # Errors
    /// If `len` is no power of two or does not match a linear ordering's matrix.
    #[inline(always)]
    pub fn new(ordering: Ordering, len: usize) -> Result<Self, AlgebraError> {
        let bits = log2(len)?;
        match &ordering {
            Ordering::Linear(matrix) => Self::linear(matrix, bits),
            // Spelled out, so that no room for a matrix is copied.
            Ordering::Hadamard => Ok(Self { ordering: Ordering::Hadamard, bits }),
            Ordering::Sequency => Ok(Self { ordering: Ordering::Sequency, bits }),
            Ordering::Paley => Ok(Self { ordering: Ordering::Paley, bits }),
            Ordering::Kaczmarz => Ok(Self { ordering: Ordering::Kaczmarz, bits }),
        }
    }

    fn linear(matrix: &BitMatrix, bits: u32) -> Result<Self, AlgebraError> {
        let order = matrix.rows().len() as u32;
        if order != bits {
            return Err(AlgebraError::OrderMismatch { order, len: 1 << bits });
        }
        let linear = Self { ordering: Ordering::Linear(*matrix), bits };
        let named = [Ordering::Hadamard, Ordering::Paley, Ordering::Sequency];
        let named = named.into_iter().find(|ordering| linear.equals_linear(ordering));
        Ok(named.map_or(linear, |ordering| Self { ordering, bits }))
    }

    /// The ordering, by its name if it has one.
    #[inline]
    pub fn ordering(&self) -> &Ordering {
        &self.ordering
    }

    /// `log2` of the length.
    #[inline]
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The length.
    #[inline]
    pub fn size(&self) -> usize {
        1 << self.bits
    }

    /// `k(s)`: the Hadamard index of this ordering's `row`.
    #[inline]
    pub fn hadamard_index(&self, row: usize) -> usize {
        hadamard_index(&self.ordering, self.bits, row)
    }

    /// The row that has this Hadamard index.
    pub fn row_of(&self, hadamard_index: usize) -> usize {
        match &self.ordering {
            Ordering::Hadamard => hadamard_index,
            Ordering::Paley => reverse_bits(hadamard_index, self.bits),
            Ordering::Kaczmarz => {
                Involution::Kaczmarz.partner(reverse_bits(hadamard_index, self.bits))
            }
            _ => self.linear_map().preimage(hadamard_index as u64) as usize,
        }
    }

    /// The matrix entry, +1 or -1.
    pub fn entry(&self, row: usize, column: usize) -> i32 {
        1 - 2 * ((self.hadamard_index(row) & column).count_ones() % 2) as i32
    }

    /// Whether `k` is linear. Kaczmarz order is Paley's up to length 4, and not linear after.
    pub fn is_linear(&self) -> bool {
        self.ordering != Ordering::Kaczmarz || self.bits < 3
    }

    /// Whether this is the same permutation as the linear `ordering`.
    pub fn equals_linear(&self, ordering: &Ordering) -> bool {
        let agree = |row| self.hadamard_index(row) == hadamard_index(ordering, self.bits, row);
        self.is_linear() && (0..self.bits).all(|bit| agree(1 << bit))
    }

    /// The linear map that agrees with `k` at the powers of two.
    pub fn linear_map(&self) -> LinearMap {
        match &self.ordering {
            Ordering::Linear(matrix) => matrix.linear_map(),
            _ => LinearMap::from_fn(self.bits as usize, |bit| self.hadamard_index(1 << bit) as u64),
        }
    }

    /// The transposed matrix: this ordering, after the input has gone through the involution.
    #[inline]
    pub fn transposed(&self) -> (Option<Involution>, Self) {
        let with = |ordering| Self { ordering, bits: self.bits };
        match &self.ordering {
            Ordering::Kaczmarz => (Some(Involution::Kaczmarz), with(Ordering::Paley)),
            Ordering::Linear(matrix) => (None, with(Ordering::Linear(matrix.transpose()))),
            _ => (None, *self),
        }
    }

    /// Visits the rounds of exchanges that take a spectrum from Hadamard order to this one or, as
    /// the inverse, back.
    pub fn for_each_involution(&self, direction: Direction, visit: &mut dyn FnMut(Involution)) {
        let reverse = Involution::Reverse(self.bits);
        match (&self.ordering, direction) {
            (Ordering::Hadamard, _) => {}
            (Ordering::Paley, _) => visit(reverse),
            (Ordering::Kaczmarz, Direction::Forward) => {
                [reverse, Involution::Kaczmarz].into_iter().for_each(visit)
            }
            (Ordering::Kaczmarz, Direction::Inverse) => {
                [Involution::Kaczmarz, reverse].into_iter().for_each(visit)
            }
            (Ordering::Sequency | Ordering::Linear(_), _) => {
                let mut map = self.directed_map(direction);
                let steps = (0..self.bits as usize).map_while(|bit| map.eliminate(bit));
                steps.filter(|step| step.flip != 0).map(Involution::Linear).for_each(visit);
            }
        }
    }

    /// [`RowOrder::linear_map`] or its inverse. Its frame is gone before its caller goes on.
    #[inline(never)]
    pub fn directed_map(&self, direction: Direction) -> LinearMap {
        match direction {
            Direction::Forward => self.linear_map(),
            Direction::Inverse => self.linear_map().inverse(),
        }
    }
}

#[inline(never)]
fn hadamard_index(ordering: &Ordering, bits: u32, row: usize) -> usize {
    match ordering {
        Ordering::Hadamard => row,
        Ordering::Paley => reverse_bits(row, bits),
        Ordering::Sequency => reverse_bits(row ^ (row >> 1), bits),
        Ordering::Kaczmarz => reverse_bits(Involution::Kaczmarz.partner(row), bits),
        Ordering::Linear(matrix) => matrix.apply(row),
    }
}
