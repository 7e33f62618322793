//! Plans on rows, against the definition and against the promised bits.

use wht::{Norm, Ordering, Plan};
use xtask::definition::{Definition, exponent, scale, sign};

use crate::support::*;

#[test]
fn every_type_ordering_norm_direction_and_level_equals_the_definition() {
    fn equivalent<T: Number>(random: &mut Random) {
        let bits = random.below(9) as u32;
        let (len, rows) = (1 << bits, 1 + random.below(5));
        let x = random.vec(len * rows, |random| random.signed(7));
        for (ordering, inverse) in
            random.orderings(bits).into_iter().flat_map(|o| [(o, false), (o, true)])
        {
            let definition = Definition::new(ordering, len, inverse);
            let sums: Vec<i128> = x.chunks(len).flat_map(|row| definition.times(row)).collect();
            for norm in NORMS {
                let factor = scale(norm, inverse, len);
                if T::INTEGER_BITS.is_some() && (factor.is_some() || norm == Norm::Ortho) {
                    // These divide or are refused, which `integers` checks.
                    continue;
                }
                let expected: Vec<T> = sums.iter().map(|&y| T::scaled_integer(y, factor)).collect();
                for level in levels() {
                    let plan = Plan::builder(len)
                        .ordering(ordering)
                        .norm(norm)
                        .max_simd(level)
                        .build()
                        .unwrap();
                    let mut data: Vec<T> = x.iter().map(|&x| T::from_integer(x)).collect();
                    run(&plan, inverse, &mut data).unwrap();
                    assert_eq!(data, expected, "{plan:?}, inverse: {inverse}");
                }
            }
        }
    }
    quickcheck(60, (|mut random| for_each_type!(equivalent(&mut random))) as fn(Random));
    checked(format!(
        "plans of 9 types, 5 orderings, 4 norms and both directions by the N² sums, at {:?}",
        levels()
    ));
}

#[test]
fn results_have_the_plain_loops_bits_with_any_option_batch_and_alignment() {
    compare::every_length(&mut Random::new(), 19, 5);
    checked(
        "the plain loop's bits up to 2^19, with signs, scales, copies, threads and any alignment",
    );
}

/// Row `j` of the transformed identity is column `j` of the matrix.
fn basis_vectors<T: Number>(ordering: Ordering, len: usize) {
    for inverse in [false, true] {
        let columns = Definition::new(ordering, len, !inverse).entries();
        let expected: Vec<T> =
            columns.into_iter().map(|entry| T::from_integer(entry.into())).collect();
        for level in levels() {
            let plan = Plan::builder(len)
                .ordering(ordering)
                .norm(Norm::None)
                .max_simd(level)
                .build()
                .unwrap();
            let mut data = vec![T::default(); len * len];
            data.iter_mut().step_by(len + 1).for_each(|one| *one = T::from_integer(1));
            run(&plan, inverse, &mut data).unwrap();
            assert!(data == expected, "{plan:?}, inverse: {inverse}");
        }
    }
}

#[test]
fn every_basis_vector_up_to_1024() {
    let mut random = Random::new();
    for bits in 0..=10 {
        for ordering in random.orderings(bits) {
            for_each_type!(basis_vectors(ordering, 1 << bits));
        }
    }
    checked("every basis vector up to 1024, for each type, ordering, direction and level");
}

#[test]
fn every_linear_ordering_up_to_16() {
    for (bits, expected) in [(1, 1), (2, 6), (3, 168), (4, 20_160)] {
        let check =
            |matrix| for_each_type!(basis_vectors(Ordering::Linear(matrix), 1 << bits): f32, i16);
        assert_eq!(bit_matrices(bits).map(check).count(), expected);
    }
    checked("every basis vector of all 20,160 linear orderings of 16");
}

#[test]
fn sampled_rows_of_the_definition_up_to_2_to_the_22() {
    fn sample<T: Number>(ordering: Ordering, x: &[i8], sums: &[(usize, i32)]) {
        for (level, parallel) in levels().into_iter().zip([true, false].into_iter().cycle()) {
            let builder =
                Plan::builder(x.len()).ordering(ordering).max_simd(level).parallel(parallel);
            let mut data: Vec<T> = x.iter().map(|&x| T::from_integer(x.into())).collect();
            builder.build().unwrap().forward(&mut data).unwrap();
            for &(row, sum) in sums {
                assert_eq!(
                    data[row],
                    T::from_integer(sum.into()),
                    "{ordering} {} {level} row {row}",
                    x.len()
                );
            }
        }
    }
    let mut random = Random::new();
    for bits in 11..=22 {
        let x = random.vec(1 << bits, |random| random.signed(3) as i8);
        for ordering in random.orderings(bits) {
            let sums = random.vec(24, |random| {
                let row = random.below(1 << bits);
                let exponent = exponent(ordering, bits, row);
                (row, x.iter().enumerate().map(|(j, &x)| sign(exponent, j) * i32::from(x)).sum())
            });
            for_each_type!(sample(ordering, &x, &sums): f32, f64, i16);
        }
    }
    checked("24 rows of the definition for each size from 2^11 to 2^22, ordering and level");
}

/// At 64 MiB the last two passes run together, and the bit reversal goes page by page.
#[test]
fn rows_beyond_the_caches_keep_the_bits() {
    let mut random = Random::new();
    for ordering in [Ordering::Hadamard, Ordering::Sequency] {
        compare::long_row::<num_complex::Complex<f64>>(&mut random, 1 << 22, ordering);
    }
    for (bits, inner) in [(7, 40_001), (5, 1 << 18), (2, 1 << 21)] {
        let (len, x) = (1 << bits, random.vec(inner << bits, f64::noise));
        let (plan, mut y) = (Plan::new(len, Ordering::Sequency).unwrap(), x.clone());
        plan.forward_axis(&mut y, &[len, inner], 0).unwrap();
        let definition = Definition::new(Ordering::Sequency, len, false);
        for at in (0..inner).step_by(7) {
            let column =
                |data: &[f64]| (0..len).map(|row| data[row * inner + at]).collect::<Vec<_>>();
            assert_same_bits(
                &column(&y),
                &promised(&definition, &column(&x), None),
                (len, inner, at),
            );
        }
    }
}

#[test]
fn threads_do_not_change_the_bits() {
    let mut random = Random::new();
    let x = random.vec(1 << 21, f32::noise);
    for bits in [3, 10, 17, 21] {
        let flips = random.vec(1 << bits, Random::coin);
        for ordering in random.orderings(bits) {
            let builder = Plan::builder(1 << bits).ordering(ordering).signs(&flips);
            let threads = 2 + random.below(4);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            for inverse in [false, true] {
                let [alone, shared] = [false, true].map(|parallel| {
                    let (plan, mut data) = (builder.clone().parallel(parallel).build(), x.clone());
                    pool.install(|| run(&plan.unwrap(), inverse, &mut data)).unwrap();
                    data
                });
                assert_same_bits(&shared, &alone, (ordering, bits, threads, inverse));
            }
        }
    }
}

#[test]
fn a_linear_ordering_that_equals_a_named_one_takes_its_path() {
    for named in [Ordering::Hadamard, Ordering::Sequency, Ordering::Paley] {
        let linear = Ordering::Linear(named.bit_matrix(1024).unwrap());
        let [named, linear] =
            [named, linear].map(|ordering| Plan::<f32>::new(1024, ordering).unwrap());
        assert_eq!(linear.to_string(), named.to_string());
    }
}

#[test]
fn the_float_error_is_within_its_bound() {
    /// Inputs are multiples of one unit, so the exact sums are integers.
    fn measure<T: Number + Into<f64>>(precision: u32) {
        let (mut random, unit_roundoff) = (Random::new(), 0.5_f64.powi(precision as i32));
        let mut line =
            format!("{} relative error in units of 2^-{precision}:", std::any::type_name::<T>());
        for bits in [4, 8, 12, 16, 20] {
            let (len, x) = (1 << bits, random.vec(1 << 20, |random| random.signed(precision + 1)));
            let definition = Definition::new(Ordering::Hadamard, len, false);
            let exact =
                x.chunks(len).flat_map(|row| definition.by_plain_loop(row, |a, b| (a + b, a - b)));
            let mut y: Vec<T> = x.iter().map(|&x| T::from_integer(x)).collect();
            Plan::new(len, Ordering::Hadamard).unwrap().forward(&mut y).unwrap();
            let pairs: Vec<[f64; 2]> = exact
                .zip(y)
                .map(|(exact, y)| [(y.into() as i128 - exact) as f64, exact as f64])
                .collect();
            let relative = |pairs: &[[f64; 2]]| {
                let [error, size] =
                    [0, 1].map(|part| pairs.iter().map(|pair| pair[part].powi(2)).sum::<f64>());
                (error / size).sqrt() / unit_roundoff
            };
            let gamma = f64::from(bits) / (1.0 - f64::from(bits) * unit_roundoff);
            assert!(pairs.chunks(len).all(|row| relative(row) <= gamma), "2^{bits}");
            line += &format!(" {:.2} at 2^{bits};", relative(&pairs));
        }
        checked(line);
    }
    measure::<f32>(24);
    measure::<f64>(53);
}

#[test]
fn each_recipe_does_each_stage_once() {
    check_recipes();
}

#[test]
fn forward_scaled_is_a_plan_with_that_scale() {
    fn compare<T: Number + wht::Float>(random: &mut Random, bits: u32) {
        let (ordering, x) = (random.ordering(bits), random.vec(1 << bits, T::noise));
        let own = 3.0 * random.fraction();
        for scale in [own, 1.0, 0.5_f64.powi(bits as i32), 1e-20, 1e-300, 0.0, f64::NAN] {
            let (mut found, mut expected) = (x.clone(), x.clone());
            let plan = Plan::builder(x.len()).ordering(ordering).scale(scale).build();
            let verdict = plan.and_then(|plan| plan.forward(&mut expected));
            let result = wht::forward_scaled(&mut found, ordering, scale);
            assert_eq!(format!("{result:?}"), format!("{verdict:?}"));
            assert_same_bits(&found, &expected, (ordering, bits, scale));
        }
    }
    let random = &mut Random::new();
    for bits in (0..=14).chain(0..=14) {
        for_each_type!(compare(random, bits): f32, f64, half::f16, half::bf16);
    }
    assert_eq!(wht::forward_scaled::<f32>(&mut [], Ordering::Paley, 2.0), Ok(()));
    assert!(wht::forward_scaled(&mut [1.0; 3], Ordering::Paley, 2.0).is_err());
}
