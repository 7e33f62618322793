//! Seeded randomness.

use wht::{BitMatrix, Norm, Ordering};

pub const NAMED: [Ordering; 4] =
    [Ordering::Hadamard, Ordering::Sequency, Ordering::Paley, Ordering::Kaczmarz];
pub const NORMS: [Norm; 4] = [Norm::Backward, Norm::Ortho, Norm::Forward, Norm::None];

pub fn seed() -> u64 {
    std::env::var("WHT_SEED").map_or(1, |seed| seed.parse().expect("WHT_SEED is a number"))
}

/// A stream of random values. A failing property prints the number that replays it.
#[derive(Clone, Debug)]
pub struct Random(pub u64);

#[cfg(feature = "quickcheck")]
impl quickcheck::Arbitrary for Random {
    fn arbitrary(source: &mut quickcheck::Gen) -> Self {
        Self(
            (0..4).fold(0, |mixed: u64, _| {
                mixed.wrapping_mul(31).wrapping_add(u64::arbitrary(source))
            }),
        )
    }
}

impl Random {
    #[expect(clippy::new_without_default, reason = "it reads the environment")]
    pub fn new() -> Self {
        Self(seed())
    }

    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0xa076_1d64_78bd_642f);
        let product = u128::from(self.0) * u128::from(self.0 ^ 0xe703_7ed1_a0b4_28db);
        (product >> 64) as u64 ^ product as u64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.word() as usize % bound
    }

    pub fn coin(&mut self) -> bool {
        self.below(2) == 1
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn vec<T>(&mut self, len: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..len).map(|_| make(self)).collect()
    }

    /// An integer that fits `bits` bits with its sign.
    pub fn signed(&mut self, bits: u32) -> i128 {
        (self.word() as i64 >> (64 - bits)).into()
    }

    /// A number in (-1, 1).
    pub fn fraction(&mut self) -> f64 {
        self.signed(64) as f64 / 2_f64.powi(63)
    }

    pub fn bit_matrix(&mut self, bits: u32) -> BitMatrix {
        loop {
            let rows = self.vec(bits as usize, |random| random.below(1 << bits) as u32);
            if let Ok(matrix) = BitMatrix::from_rows(&rows) {
                return matrix;
            }
        }
    }

    /// The named orderings and a linear one.
    pub fn orderings(&mut self, bits: u32) -> [Ordering; 5] {
        let [a, b, c, d] = NAMED;
        [a, b, c, d, Ordering::Linear(self.bit_matrix(bits))]
    }

    pub fn ordering(&mut self, bits: u32) -> Ordering {
        self.orderings(bits)[self.below(5)]
    }
}
