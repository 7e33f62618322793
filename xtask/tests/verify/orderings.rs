//! Index maps, names, and GF(2) matrices.

use wht::Ordering::{self, Hadamard, Kaczmarz, Linear, Paley, Sequency};
use wht::algebra::{AlgebraError, Matrix};
use wht::{BitMatrix, Error, Plan};
use xtask::definition::{Definition, exponent};

use crate::support::*;

#[test]
fn index_maps_and_reordering_keep_each_row() {
    fn property(mut random: Random) {
        let bits = random.below(11) as u32;
        let (len, from, to) = (1 << bits, random.ordering(bits), random.ordering(bits));
        let mut rows: Vec<Box<usize>> = (0..len).map(|s| exponent(from, bits, s).into()).collect();
        from.reorder(to, &mut rows).unwrap();
        assert!((0..len).all(|s| *rows[s] == exponent(to, bits, s)), "{from} to {to}");

        let bits = random.below(33) as u32;
        let (len, from, to) = (1 << bits, random.ordering(bits), random.ordering(bits));
        let s = random.below(len);
        assert_eq!(
            exponent(to, bits, from.map_index(to, len, s).unwrap()),
            exponent(from, bits, s)
        );
    }
    quickcheck(1000, property as fn(Random));
    let indices = NAMED.map(|ordering| {
        [0, 1, 2, 3, 4, 5, 6, 7].map(|s| ordering.map_index(Hadamard, 8, s).unwrap())
    });
    assert_eq!(
        indices[1..],
        [[0, 4, 6, 2, 3, 7, 5, 1], [0, 4, 2, 6, 1, 5, 3, 7], [0, 4, 2, 6, 1, 3, 5, 7]]
    );
    assert_eq!(Hadamard.sequency(1 << 63, 1), Ok((1 << 63) - 1));
}

#[test]
fn names_are_read_in_any_case_and_round_trip() {
    for (names, ordering) in
        ["HADAMARD Natural", "Sequency wALSH", "paley DYADIC", "Kaczmarz"].into_iter().zip(NAMED)
    {
        assert!(names.split(' ').all(|name| name.parse() == Ok(ordering)));
    }
    let mut random = Random::new();
    for ordering in (0..=32).flat_map(|bits| random.orderings(bits)) {
        assert_eq!(ordering.to_string().parse(), Ok(ordering));
    }
    for text in ["", "gray", "linear", "linear(1,,2)", "linear(-1)", "linear(1é)", "paley(1)"] {
        assert_eq!(text.parse::<Ordering>(), Err(AlgebraError::UnknownOrdering), "{text}");
    }
    assert_eq!("linear(1, 1)".parse::<Ordering>(), Err(AlgebraError::Singular { row: 1 }));
}

#[test]
fn bit_matrices_multiply_transpose_and_invert() {
    fn property(mut random: Random) {
        let bits = random.below(33) as u32;
        let (a, b, n) = (random.bit_matrix(bits), random.bit_matrix(bits), bits as usize);
        let entry = |m: &BitMatrix, r: usize, c: usize| m.rows()[r] >> c & 1;
        let (product, transpose, b_form) = (a.product(&b).unwrap(), a.transpose(), a.b_form());
        for (r, c) in (0..n * n).map(|all| (all / n, all % n)) {
            assert_eq!(
                entry(&product, r, c),
                (0..n).map(|i| entry(&a, r, i) * entry(&b, i, c)).sum::<u32>() % 2
            );
            assert_eq!(
                [entry(&transpose, c, r), entry(&b_form, r, n - 1 - c)],
                [entry(&a, r, c); 2]
            );
        }
        assert_eq!(
            [a.product(&a.inverse()), a.inverse().product(&a)],
            [Hadamard.bit_matrix(1 << n); 2]
        );
        assert!(a.product(&transpose).unwrap().is_symmetric());
    }
    quickcheck(300, property as fn(Random));
    let masks = [Hadamard, Paley, Sequency].map(|ordering| ordering.bit_matrix(8).unwrap());
    assert_eq!(masks.each_ref().map(BitMatrix::rows), [[1, 2, 4], [4, 2, 1], [4, 6, 3]]);
}

#[test]
fn a_matrix_is_recovered_exactly_when_the_order_is_linear() {
    for a in bit_matrices(3) {
        let indices: Vec<usize> = (0..8).map(|s| exponent(Linear(a), 3, s)).collect();
        assert_eq!(
            [
                BitMatrix::from_row_order(&indices),
                BitMatrix::from_matrix(&Linear(a).matrix(8).unwrap())
            ],
            [Ok(a); 2]
        );
        assert_eq!(
            Linear(a.transpose()).matrix(8).unwrap().entries(),
            Definition::new(Linear(a), 8, true).entries()
        );
    }
    fn property(mut random: Random) {
        let a = random.bit_matrix(3);
        let mut k: Vec<usize> = (0..8).map(|s| exponent(Linear(a), 3, s)).collect();
        (0..random.below(3)).for_each(|_| k.swap(random.below(8), random.below(8)));
        let is_linear = (0..64).all(|all| k[(all / 8) ^ (all % 8)] == k[all / 8] ^ k[all % 8]);
        assert_eq!(BitMatrix::from_row_order(&k).is_ok(), is_linear, "{k:?}");
    }
    quickcheck(1000, property as fn(Random));
    assert_eq!(Kaczmarz.bit_matrix(4), Paley.bit_matrix(4));
    for len in [8, 16, 64] {
        let from_entries = BitMatrix::from_matrix(&Kaczmarz.matrix(len).unwrap());
        assert_eq!(
            [from_entries, Kaczmarz.bit_matrix(len)],
            [Err(AlgebraError::NotLinear { row: 5 }); 2]
        );
    }
    let negated = Matrix::new([2, 2], vec![1, 1, -1, 1]).unwrap();
    assert_eq!(BitMatrix::from_matrix(&negated), Err(AlgebraError::NotWalsh { row: 1 }));
}

#[test]
fn a_bad_matrix_is_named() {
    fn plan(rows: &[u32], len: usize) -> Result<Plan<f32>, Error> {
        Plan::new(len, Linear(BitMatrix::from_rows(rows)?))
    }
    for (rows, len, says) in [
        (&[1, 2, 3][..], 8, "singular: mask 2"),
        (&[1, 4], 4, "must be below 4"),
        (&[1; 33], 4, "the limit is 32"),
        (&[1, 3], 8, "length 8 needs 3 masks"),
    ] {
        let message = plan(rows, len).unwrap_err().to_string();
        assert!(message.contains(says), "{message}");
    }
}
