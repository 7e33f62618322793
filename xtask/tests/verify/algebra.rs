//! The identities of the matrices, their products, and the functions on `[0, 1)`.

use quickcheck::{Arbitrary, Gen};
use wht::BitMatrix;
use wht::Ordering::{self, Hadamard, Kaczmarz, Paley, Sequency};
use wht::algebra::{AlgebraError, Matrix, WalshSystem, flat_spectrum_vector, rademacher};
use xtask::definition::Definition;

use crate::support::*;

/// Any small matrix.
#[derive(Clone, Debug)]
struct Any(Matrix);

impl Arbitrary for Any {
    fn arbitrary(source: &mut Gen) -> Self {
        let mut random = Random::arbitrary(source);
        let shape = [1 + random.below(4), 1 + random.below(4)];
        Self(filled(&mut random, shape))
    }
}

fn filled(random: &mut Random, shape: [usize; 2]) -> Matrix {
    Matrix::new(shape, random.vec(shape[0] * shape[1], |random| random.signed(4) as i32)).unwrap()
}

fn at(matrix: &Matrix, row: usize, column: usize) -> i32 {
    matrix.entries()[row * matrix.shape()[1] + column]
}

fn row(matrix: &Matrix, row: usize) -> Matrix {
    let width = matrix.shape()[1];
    Matrix::new([1, width], matrix.entries()[row * width..][..width].to_vec()).unwrap()
}

fn is_orthogonal_up_to_scale(matrix: &Matrix) -> bool {
    let order = matrix.shape()[0];
    let scaled: Vec<i32> =
        Matrix::identity(order).unwrap().entries().iter().map(|x| x * order as i32).collect();
    matrix.product(&matrix.transpose()).unwrap().entries() == scaled
}

fn sign_changes(values: &[i32]) -> usize {
    values.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

#[test]
fn dense_matrices_are_the_definition_and_orthogonal() {
    let mut random = Random::new();
    for bits in 0..=7 {
        let len = 1 << bits;
        for ordering in random.orderings(bits) {
            let matrix = ordering.matrix(len).unwrap();
            assert_eq!(matrix.entries(), Definition::new(ordering, len, false).entries());
            assert!(is_orthogonal_up_to_scale(&matrix) && matrix.is_hadamard());
            let symmetric = match ordering {
                Ordering::Linear(a) => a.is_symmetric(),
                Kaczmarz => bits < 3,
                _ => true,
            };
            assert_eq!(matrix == matrix.transpose(), symmetric, "{ordering}");
            for s in 0..len {
                assert_eq!(ordering.sequency(len, s), Ok(sign_changes(row(&matrix, s).entries())));
                let j = random.below(len);
                assert_eq!(ordering.entry(len, s, j), Ok(at(&matrix, s, j)));
            }
        }
        assert!((0..len).all(|s| Sequency.sequency(len, s) == Ok(s)));
    }
    assert_eq!(
        [0, 1, 2, 3, 4, 5, 6, 7].map(|s| Hadamard.sequency(8, s).unwrap()),
        [0, 7, 3, 4, 1, 6, 2, 5]
    );
}

#[test]
fn the_products_have_their_stated_entries_rows_and_columns() -> Result<(), AlgebraError> {
    fn property(Any(a): Any, Any(b): Any) -> Result<(), AlgebraError> {
        let ([n, m], [k, l]) = (a.shape(), b.shape());
        let (block, kronecker) = (a.block_product(&b)?, a.kronecker(&b)?);
        assert_eq!([block.shape(), kronecker.shape()], [[n * k, m * l]; 2]);
        for [x, j, i, y] in
            (0..n * m * k * l).map(|all| [all % n, all / n % m, all / n / m % k, all / n / m / k])
        {
            let entry = at(&a, x, j) * at(&b, i, y);
            assert_eq!(
                [at(&block, i * n + x, j * l + y), at(&kronecker, x * k + i, j * l + y)],
                [entry; 2]
            );
            assert_eq!(row(&block, i * n + x), row(&a, x).kronecker(&row(&b, i))?);
            let columns = row(&b.transpose(), y).kronecker(&row(&a.transpose(), j))?;
            assert_eq!(row(&block.transpose(), j * l + y), columns);
        }
        let cube = a.block_product(&a.block_product(&a)?)?;
        assert_eq!([&a.block_product(&a)?.block_product(&a)?, &a.block_power(3)?], [&cube; 2]);
        assert_eq!(a.kronecker_power(3)?, a.kronecker(&a)?.kronecker(&a)?);
        Ok(())
    }
    quickcheck(100, property as fn(_, _) -> _);
    let h = Hadamard.matrix(2)?;
    for n in 0..=7 {
        assert_eq!(
            (h.kronecker_power(n)?, h.block_power(n)?),
            (Hadamard.matrix(1 << n)?, Paley.matrix(1 << n)?)
        );
        for (left, right) in (0..=n).map(|k| (1 << k, 1 << (n - k))) {
            assert_eq!(
                Paley.matrix(left)?.block_product(&Paley.matrix(right)?)?,
                Paley.matrix(1 << n)?
            );
            assert_eq!(
                Hadamard.matrix(left)?.kronecker(&Hadamard.matrix(right)?)?,
                Hadamard.matrix(1 << n)?
            );
        }
    }
    Ok(())
}

#[test]
fn block_products_of_symmetric_matrices() -> Result<(), AlgebraError> {
    fn property(Any(a): Any, Any(b): Any) -> Result<bool, AlgebraError> {
        let (a, b) = (a.product(&a.transpose())?, b.product(&b.transpose())?);
        let cube = a.block_power(3)?;
        Ok(a.block_product(&b)?.transpose() == b.block_product(&a)? && cube == cube.transpose())
    }
    quickcheck(200, property as fn(_, _) -> _);
    let mixed = Hadamard.matrix(2)?.block_product(&Matrix::identity(2)?)?;
    assert_ne!(mixed, mixed.transpose());
    Ok(())
}

#[test]
fn products_with_h_distribute() {
    fn property(mut random: Random) -> Result<(), AlgebraError> {
        let order = 1 + random.below(5);
        let [a, b] = [(); 2].map(|()| filled(&mut random, [order; 2]));
        let (h, i, ab) = (Hadamard.matrix(2)?, Matrix::identity(2)?, a.product(&b)?);
        assert_eq!(h.kronecker(&ab)?, h.kronecker(&a)?.product(&i.kronecker(&b)?)?);
        assert_eq!(h.kronecker(&ab)?, i.kronecker(&a)?.product(&h.kronecker(&b)?)?);
        assert_eq!(i.kronecker(&ab)?, i.kronecker(&a)?.product(&i.kronecker(&b)?)?);
        assert_eq!(h.block_product(&ab)?, h.block_product(&a)?.product(&i.kronecker(&b)?)?);
        Ok(())
    }
    quickcheck(200, property as fn(_) -> _);
}

#[test]
fn orthogonal_factors_give_orthogonal_products_whose_blocks_are_a_basis() {
    fn property(mut random: Random) -> Result<(), AlgebraError> {
        let bits = random.below(4) as u32;
        let (n, ordering) = (1 << bits, random.ordering(bits));
        let (a, b) = (ordering.matrix(n)?, Matrix::hadamard(random.pick(&[2, 4, 12]))?);
        assert!(
            is_orthogonal_up_to_scale(&a.kronecker(&b)?)
                && is_orthogonal_up_to_scale(&a.block_product(&b)?)
        );
        let blocks = |whole: &Matrix, l: usize| {
            let entry = |all: usize| {
                let (block, inside) = (all / (n * l), all % (n * l));
                at(whole, block / n * n + inside / l, block % n * l + inside % l)
            };
            Matrix::new([n * l; 2], (0..n * l * n * l).map(entry).collect())
        };
        assert!(is_orthogonal_up_to_scale(&blocks(&a.block_product(&b)?, b.shape()[0])?));
        let images = blocks(&a.transpose().block_product(&a)?, n)?;
        let [u, v] = [random.below(n), random.below(n)];
        let image = ordering.basis_image([n, n], [u, v])?;
        assert_eq!(image.entries(), row(&images, v * n + u).entries());
        let mut spectrum = image.entries().to_vec();
        wht::forward_axes(&mut spectrum, &[n, n], 0..2, ordering, wht::Norm::Forward).unwrap();
        assert!((0..n * n).all(|place| spectrum[place] == i32::from(place == u * n + v)));
        Ok(())
    }
    quickcheck(100, property as fn(_) -> _);
}

#[test]
fn rademacher_functions_are_exact_at_the_dyadic_points() {
    let below = |x: f64| x.next_down();
    assert_eq!(
        [0.0, -0.0, below(0.5), 0.5, below(1.0)].map(|x| rademacher(0, x).unwrap()),
        [1, 1, 1, -1, -1]
    );
    assert_eq!([52, 53, u32::MAX].map(|m| rademacher(m, below(1.0)).unwrap()), [-1, 1, 1]);
    assert_eq!([1072, 1073, 1074].map(|m| rademacher(m, f64::from_bits(1)).unwrap()), [1, -1, 1]);
    fn doubling(mut random: Random) -> bool {
        let (m, x) = (random.below(70) as u32, random.fraction().abs().powi(3));
        rademacher(m, x) == rademacher(0, (x * 2_f64.powi(m as i32)).fract())
    }
    quickcheck(2000, doubling as fn(_) -> _);
    for x in [1.0, -0.25, f64::NAN, f64::INFINITY] {
        assert!(rademacher(0, x).is_err() && Paley.function(4, 0, x).is_err());
        assert!(WalshSystem::paley().function(0, x).is_err());
    }
}

#[test]
fn sampling_a_system_gives_its_matrix() -> Result<(), AlgebraError> {
    let mut random = Random::new();
    for bits in 0..=6 {
        let len = 1 << bits;
        let reversed: Vec<u64> = (0..bits).rev().map(|m| 1 << m).collect();
        let a = random.bit_matrix(bits);
        let b: Vec<u64> = a.b_form().rows().iter().map(|&mask| mask.into()).collect();
        for (ordering, system) in [
            (Paley, WalshSystem::paley()),
            (Sequency, WalshSystem::sequency()),
            (Hadamard, WalshSystem::from_generators(&reversed)?),
            (Ordering::Linear(a), WalshSystem::from_generators(&b)?),
        ] {
            for (place, &entry) in ordering.matrix(len)?.entries().iter().enumerate() {
                let (s, j) = (place / len, (place % len) as f64);
                for x in [j / len as f64, ((j + 1.0) / len as f64).next_down()] {
                    assert_eq!([system.function(s, x)?, ordering.function(len, s, x)?], [entry; 2]);
                }
            }
            assert_eq!(system.is_regular(), ordering.is_regular(len)?);
        }
    }
    assert_eq!(
        WalshSystem::from_generators(&[1 << 40, 3, 1 << 40 | 3]),
        Err(AlgebraError::Singular { row: 2 })
    );
    assert_eq!(WalshSystem::from_generators(&[1 << 40, 3])?.paley_index(3), Ok(1 << 40 | 3));
    assert!(WalshSystem::from_generators(&[1, 2])?.function(4, 0.0).is_err());
    Ok(())
}

#[test]
fn regular_means_that_each_octave_is_kept() {
    let linear = bit_matrices(3).map(|a| (Ordering::Linear(a), 8));
    for (ordering, len) in
        linear.chain((0..7).flat_map(|bits| NAMED.map(|named| (named, 1 << bits))))
    {
        let keeps = |s: usize| {
            ordering.map_index(Paley, len, s).unwrap().checked_ilog2() == s.checked_ilog2()
        };
        assert_eq!(ordering.is_regular(len), Ok((0..len).all(keeps)), "{ordering} {len}");
    }
    assert_eq!(NAMED.map(|ordering| ordering.is_regular(4).unwrap()), [false, true, true, true]);
}

#[test]
fn bochkarevs_vectors_are_orthogonal_flat_eigenvectors() -> Result<(), AlgebraError> {
    for m in 1..=4 {
        let len = 1 << (2 * m);
        let vectors: Result<Vec<_>, _> =
            (0..len).map(|index| flat_spectrum_vector(len, index)).collect();
        let vectors = Matrix::new([len; 2], vectors?.concat())?;
        assert!(vectors.is_hadamard());
        assert!(vectors.product(&Paley.matrix(len)?)?.entries().iter().all(|y| y.abs() == 1 << m));
        let power = Paley.matrix(4)?.kronecker_power(m)?;
        let is_named = |a| NAMED[..3].iter().any(|named| named.bit_matrix(len) == Ok(a));
        assert_eq!(is_named(BitMatrix::from_matrix(&power)?), m == 1);
        for index in 0..len {
            let (vector, image) = (row(&vectors, index), row(&vectors, index).product(&power)?);
            let eigenvalue = image.entries()[0] * vector.entries()[0];
            assert!(
                eigenvalue.abs() == 1 << m
                    && image == vector.kronecker(&Matrix::new([1, 1], vec![eigenvalue])?)?
            );
            let part = |len, index| Matrix::new([1, len], flat_spectrum_vector(len, index)?);
            assert_eq!(vector, part(4, index % 4)?.kronecker(&part(len / 4, index / 4)?)?);
        }
    }
    assert_eq!(flat_spectrum_vector(8, 0), Err(AlgebraError::NotPowerOfFour { len: 8 }));
    Ok(())
}

#[test]
fn the_least_peak_of_a_spectrum() {
    let peaks = |bits: u32| {
        let definition = Definition::new(Paley, 1 << bits, false);
        move |signs: u32| {
            definition.times(
                &(0..1 << bits).map(|j| 1 - 2 * i128::from(signs >> j & 1)).collect::<Vec<_>>(),
            )
        }
    };
    let least = |bits: u32| {
        (0..1 << (1 << bits))
            .map(peaks(bits))
            .map(|y| y.iter().map(|y| y.abs()).max().unwrap())
            .min()
    };
    assert_eq!([1, 2, 3, 4].map(least), [2, 2, 4, 4].map(Some));

    // For 32 values the spectrum is the sums and differences of two of 16, so its peak is the
    // largest |a| + |b|. That can be under 8 only if each half's own peak is.
    let magnitudes =
        (0..1 << 16).map(peaks(4)).map(|y| y.iter().map(|y| y.abs()).collect::<Vec<_>>());
    let halves: std::collections::HashSet<_> =
        magnitudes.filter(|y| y.iter().all(|&y| y < 8)).collect();
    let joined = |a: &Vec<i128>, b: &Vec<i128>| a.iter().zip(b).map(|(a, b)| a + b).max().unwrap();
    assert_eq!(halves.iter().flat_map(|a| halves.iter().map(|b| joined(a, b))).min(), Some(8));
}

#[test]
fn a_matrix_that_is_too_large_is_refused_with_the_limit() {
    let (h, wide) = (Hadamard.matrix(2).unwrap(), Matrix::new([1, 5000], vec![1; 5000]).unwrap());
    for refusal in [
        Sequency.matrix(8192),
        Sequency.matrix(1 << 40),
        Paley.basis_image([1 << 13, 1 << 12], [0, 0]),
        h.kronecker_power(13),
        h.block_power(u32::MAX),
        wide.kronecker(&wide),
        wide.transpose().product(&wide),
        Matrix::identity(usize::MAX),
    ] {
        assert!(refusal.unwrap_err().to_string().contains("limit of 16777216 entries"));
    }
    let large = Matrix::new([1, 1], vec![1 << 16]).unwrap();
    assert_eq!(
        [large.product(&large), large.kronecker_power(2)],
        [const { Err(AlgebraError::EntryOverflow) }; 2]
    );
}

#[test]
fn a_side_that_overflows_is_an_error_even_in_an_empty_matrix() {
    let [flat, wide] = [2, usize::MAX].map(|columns| Matrix::new([0, columns], vec![]).unwrap());
    assert_eq!(flat.kronecker_power(10).unwrap().shape(), [0, 1024]);
    for result in [flat.kronecker_power(100), flat.block_power(100), flat.kronecker(&wide)] {
        assert!(matches!(result, Err(AlgebraError::MatrixTooLarge { .. })), "{result:?}");
    }
}

#[test]
fn a_row_order_must_start_with_row_zero() {
    let message = BitMatrix::from_row_order(&[1, 0, 3, 2]).unwrap_err().to_string();
    assert!(message.ends_with("row 0 must be 0"), "{message}");
}
