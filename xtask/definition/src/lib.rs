//! The transform as its formulas state it. Of the library, this uses only the enums' names.

use wht_algebra::{Norm, Ordering};

/// An entry of row `s` is -1 to the power of a sum of bits of the column `j`. This is the mask
/// of those bits, which is also the index of that row in Hadamard order.
pub fn exponent(ordering: Ordering, n: u32, s: usize) -> usize {
    let bit = |number: usize, i: u32| number.checked_shr(i).unwrap_or(0) & 1;
    match ordering {
        // Σ s_i·j_i
        Ordering::Hadamard => (0..n).map(|i| bit(s, i) << i).sum(),
        // Σ s_i·j_(n-1-i)
        Ordering::Paley => (0..n).map(|i| bit(s, i) << (n - 1 - i)).sum(),
        // Σ (s_i + s_(i+1))·j_(n-1-i)
        Ordering::Sequency => {
            (0..n).map(|i| ((bit(s, i) + bit(s, i + 1)) % 2) << (n - 1 - i)).sum()
        }
        Ordering::Kaczmarz => exponent(Ordering::Paley, n, q(s)),
        // sᵀ·A·j
        Ordering::Linear(a) => {
            let column = |c| {
                (0..n).map(|r| bit(s, r) * bit(a.rows()[r as usize] as usize, c)).sum::<usize>()
            };
            (0..n).map(|c| (column(c) % 2) << c).sum()
        }
        _ => unreachable!("{ordering} needs a formula"),
    }
}

/// Kaczmarz's permutation: keeps the top set bit and reverses the bits below it.
pub fn q(s: usize) -> usize {
    let Some(top) = s.checked_ilog2() else { return 0 };
    (0..top).fold(1 << top, |q, i| q | (s >> i & 1) << (top - 1 - i))
}

/// The entry in column `j` of the row that has this [`exponent`].
pub fn sign(exponent: usize, j: usize) -> i32 {
    if (exponent & j).count_ones().is_multiple_of(2) { 1 } else { -1 }
}

/// The matrix of an ordering or its transpose, at one length.
#[derive(Clone, Debug)]
pub struct Definition {
    ordering: Ordering,
    transposed: bool,
    exponents: Vec<usize>,
}

impl Definition {
    /// `len` is a power of two that suits the ordering.
    pub fn new(ordering: Ordering, len: usize, transposed: bool) -> Self {
        let exponents = (0..len).map(|s| exponent(ordering, len.ilog2(), s)).collect();
        Self { ordering, transposed, exponents }
    }

    /// The length of a row.
    pub fn size(&self) -> usize {
        self.exponents.len()
    }

    /// The ordering, or the one that this is the transpose of.
    pub fn ordering(&self) -> Ordering {
        self.ordering
    }

    /// Whether this is the transpose.
    pub fn is_transposed(&self) -> bool {
        self.transposed
    }

    /// One entry.
    pub fn entry(&self, row: usize, column: usize) -> i32 {
        let (s, j) = if self.transposed { (column, row) } else { (row, column) };
        sign(self.exponents[s], j)
    }

    /// All entries, row after row.
    pub fn entries(&self) -> Vec<i32> {
        let len = self.exponents.len();
        (0..len * len).map(|at| self.entry(at / len, at % len)).collect()
    }

    /// One output, as an exact sum.
    pub fn output(&self, row: usize, x: &[i128]) -> i128 {
        x.iter().enumerate().map(|(column, x)| i128::from(self.entry(row, column)) * x).sum()
    }

    /// The product with `x`, in N² steps.
    pub fn times(&self, x: &[i128]) -> Vec<i128> {
        (0..x.len()).map(|row| self.output(row, x)).collect()
    }

    /// The same product by the tree of additions that fixes the bits of floats: the plain loop,
    /// then the reordering. Kaczmarz's transpose is `q`, then Paley order.
    pub fn by_plain_loop<T: Copy>(&self, x: &[T], butterfly: impl Fn(T, T) -> (T, T)) -> Vec<T> {
        let (len, mut y) = (x.len(), x.to_vec());
        let n = len.ilog2();
        let is_kaczmarz = self.ordering == Ordering::Kaczmarz;
        if self.transposed && is_kaczmarz {
            y = (0..len).map(|j| x[q(j)]).collect();
        }
        for distance in (0..n).map(|t| 1 << t) {
            for j in (0..len).filter(|j| j & distance == 0) {
                (y[j], y[j + distance]) = butterfly(y[j], y[j + distance]);
            }
        }
        let hadamard_index = |s| match (self.transposed, is_kaczmarz) {
            (false, _) => self.exponents[s],
            (true, true) => exponent(Ordering::Paley, n, s),
            (true, false) => (0..n).map(|i| usize::from(self.entry(s, 1 << i) < 0) << i).sum(),
        };
        (0..len).map(|s| y[hadamard_index(s)]).collect()
    }
}

/// The correctly rounded factor of one direction, if it has one.
pub fn scale(norm: Norm, inverse: bool, len: usize) -> Option<f64> {
    let halves = |count: u32| 1.0 / (1_u64 << count) as f64;
    let n = len.ilog2();
    match (norm, inverse) {
        (Norm::Backward, true) | (Norm::Forward, false) => Some(halves(n)),
        (Norm::Ortho, _) => {
            Some(halves(n / 2) * [1.0, std::f64::consts::FRAC_1_SQRT_2][n as usize % 2])
        }
        _ => None,
    }
}
