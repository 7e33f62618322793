//! Hadamard matrices of other orders, and the plan for `M ⊗ H_k`.

use wht::algebra::Matrix;
use wht::{Error, Float, KroneckerPlan, Norm, Ordering, Plan};
use xtask::definition::sign;

use crate::support::*;

#[test]
fn every_multiple_of_four_up_to_256_and_428() {
    for order in (4..=256).step_by(4).chain([428, 856]) {
        let matrix = Matrix::hadamard(order).unwrap();
        let gram = matrix.product(&matrix.transpose()).unwrap();
        assert!(matrix.entries().iter().all(|entry| entry.abs() == 1) && matrix.is_hadamard());
        assert!(
            gram.entries()
                .iter()
                .enumerate()
                .all(|(at, &x)| x == order as i32 * i32::from(at % (order + 1) == 0))
        );
    }
    checked("Hadamard matrices up to order 256, and M ⊗ H_k against its entries");
}

#[test]
fn the_plan_multiplies_by_the_matrix_and_the_inverse_by_its_transpose() {
    fn compare<T: Number + Float>(random: &mut Random) {
        let (order, block) = (random.pick(&[1, 2, 12, 20, 28, 36, 52]), 1 << random.below(10));
        let (len, inverse, norm) = (order * block, random.coin(), random.pick(&NORMS));
        let mut entries = Matrix::hadamard(order).unwrap().entries().to_vec();
        entries.rotate_left(order * random.below(order));
        let matrix = Matrix::new([order; 2], entries.clone()).unwrap();
        let plan = KroneckerPlan::<T>::with_matrix(len, matrix, norm).unwrap();
        let x = random.vec(2 * len, |random| random.signed(6));
        let mut y: Vec<T> = x.iter().map(|&x| T::from_integer(x)).collect();
        if inverse { plan.inverse(&mut y) } else { plan.forward(&mut y) }.unwrap();
        let factor = match (norm, inverse) {
            (Norm::Backward, true) | (Norm::Forward, false) => Some(1.0 / len as f64),
            (Norm::Ortho, _) => Some(reciprocal_root(len)),
            _ => None,
        };
        let entry = |s: usize, j: usize| {
            entries[s / block * order + j / block] * sign(s % block, j % block)
        };
        for at in random.vec(50, |random| random.below(2 * len)) {
            let weight =
                |j| i128::from(if inverse { entry(j, at % len) } else { entry(at % len, j) });
            let sum = (0..len).map(|j| weight(j) * x[at / len * len + j]).sum();
            assert_eq!(
                y[at],
                T::scaled_integer(sum, factor),
                "{order} x {block} {norm:?} {inverse}"
            );
        }
    }
    quickcheck(200, (|mut random| for_each_type!(compare(&mut random): f32, f64)) as fn(Random));
}

/// The float nearest to `1/√len`, found among the neighbours of an estimate by exact integers.
fn reciprocal_root(len: usize) -> f64 {
    let miss = |x: &f64| {
        let scaled = num_bigint::BigInt::from((x * 2_f64.powi(80)) as u128);
        (&scaled * &scaled * len - (num_bigint::BigInt::from(1) << 160_u32)).magnitude().clone()
    };
    let estimate = (1.0 / len as f64).sqrt();
    [estimate.next_down(), estimate, estimate.next_up()].into_iter().min_by_key(miss).unwrap()
}

#[test]
fn a_length_gets_the_smallest_order_that_fits() {
    for (len, order) in
        [(12, 12), (768, 12), (5120, 20), (14336, 28), (1024, 1), (92 * 4, 368), (11008, 344)]
    {
        assert_eq!(
            KroneckerPlan::<f32>::new(len, Norm::Ortho).unwrap().matrix().shape(),
            [order; 2]
        );
    }
    for len in [0, 3, 6, 1001, 4 * 1001, usize::MAX] {
        assert!(KroneckerPlan::<f32>::new(len, Norm::Ortho).is_err(), "{len}");
    }
    assert!(
        Plan::<f32>::new(768, Ordering::Hadamard)
            .unwrap_err()
            .to_string()
            .contains("KroneckerPlan")
    );
}

#[test]
fn the_callers_matrix_is_checked() {
    let valid = Matrix::hadamard(12).unwrap();
    for wrong in [-valid.entries()[77], 0, 2] {
        let mut entries = valid.entries().to_vec();
        entries[77] = wrong;
        let plan = KroneckerPlan::<f64>::with_matrix(
            24,
            Matrix::new([12; 2], entries).unwrap(),
            Norm::None,
        );
        assert_eq!(plan.unwrap_err(), Error::NotHadamard { shape: [12; 2] });
    }
    let plan = KroneckerPlan::<f64>::with_matrix(36, valid, Norm::None);
    assert_eq!(plan.unwrap_err(), Error::NotOrderTimesPowerOfTwo { len: 36, order: 12 });
}

/// A stored format: a length that is one of these times a power of two has that order.
const CLASSICAL_ORDERS: [usize; 93] = [
    1, 12, 20, 28, 36, 44, 52, 60, 68, 76, 84, 368, 100, 108, 464, 124, 132, 140, 148, 312, 164,
    344, 180, 752, 196, 204, 212, 220, 228, 244, 252, 276, 284, 300, 308, 316, 648, 332, 340, 348,
    364, 744, 380, 388, 396, 824, 420, 444, 460, 468, 484, 492, 500, 516, 524, 540, 548, 556, 564,
    572, 580, 588, 620, 628, 636, 644, 660, 676, 684, 692, 700, 708, 724, 740, 748, 780, 788, 796,
    804, 812, 820, 828, 844, 860, 868, 884, 900, 908, 916, 924, 948, 972, 1020,
];

#[test]
fn a_published_matrix_serves_only_where_no_classical_one_fits() {
    let order_of = |len| KroneckerPlan::<f32>::new(len, Norm::None).unwrap().matrix().shape()[0];
    for order in CLASSICAL_ORDERS {
        assert_eq!([order, 2 * order, 64 * order].map(order_of), [order; 3]);
    }
    assert_eq!([92, 184, 172, 13696, 236 << 10].map(order_of), [92, 92, 172, 428, 236]);
    let message = KroneckerPlan::<f32>::new(668 * 32, Norm::None).unwrap_err().to_string();
    assert!(message.contains("no Hadamard matrix of order 668"), "{message}");
    let message = KroneckerPlan::<f32>::new(356 * 32, Norm::None).unwrap_err().to_string();
    assert!(message.contains("no Hadamard matrix of order 356"), "{message}");
}
