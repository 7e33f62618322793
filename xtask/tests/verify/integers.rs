//! Exact division and checked transforms, on inputs at the edge of what fits.

use wht::{Error, Integer, Norm, Ordering, Plan};
use xtask::definition::Definition;

use crate::support::*;

fn fits<T: Number>(value: i128) -> bool {
    matches!(value >> (T::INTEGER_BITS.unwrap() - 1), 0 | -1)
}

fn narrowed<T: Number>(values: &[i128]) -> Vec<T> {
    values.iter().map(|&value| T::from_integer(value)).collect()
}

/// Rows at a random level of magnitude, and sometimes one extreme value.
fn edgy<T: Number + Into<i128>>(random: &mut Random, len: usize, bits: u32) -> Vec<i128> {
    let width = T::INTEGER_BITS.unwrap();
    let magnitude = width.saturating_sub(random.below(bits as usize + 3) as u32).max(1);
    let sparse = random.below(3) == 0;
    let mut x =
        random.vec(
            len,
            |random| if sparse && random.below(len) > 1 { 0 } else { random.signed(magnitude) },
        );
    if random.below(6) == 0 {
        x[random.below(len)] = T::special(random, true).into();
    }
    x
}

fn signed(x: &[i128], flips: &[bool]) -> Vec<i128> {
    x.iter().zip(flips.iter().cycle()).map(|(&x, &flip)| if flip { -x } else { x }).collect()
}

/// Runs `property` until it has seen both outcomes often.
fn both_outcomes(property: fn(&mut Random) -> bool) {
    let mut random = Random::new();
    let successes = (0..3000).filter(|_| property(&mut random)).count();
    assert!((300..2700).contains(&successes), "{successes} of 3000 succeeded");
}

fn checked_forward<T: Number + Integer + Into<i128>>(random: &mut Random) -> bool {
    let bits = random.below(8) as u32;
    let (len, ordering, rows) = (1 << bits, random.ordering(bits), 1 + random.below(3));
    let flips = if random.coin() { random.vec(len, Random::coin) } else { vec![false; len] };
    let x = edgy::<T>(random, len * rows, bits);
    let definition = Definition::new(ordering, len, false);
    let y: Vec<i128> =
        signed(&x, &flips).chunks(len).flat_map(|row| definition.times(row)).collect();
    let builder = Plan::<T>::builder(len).ordering(ordering).max_simd(random.pick(&levels()));
    let plan = if flips.contains(&true) { builder.signs(&flips) } else { builder }.build().unwrap();
    let mut data = narrowed(&x);
    let all_fit = y.iter().all(|&y| fits::<T>(y));
    if all_fit {
        assert_eq!(
            (plan.forward_checked(&mut data), &data),
            (Ok(()), &narrowed(&y)),
            "{plan:?} {x:?}"
        );
        plan.inverse(&mut data).unwrap();
    } else {
        let overflow = Error::Overflow { bits: T::INTEGER_BITS.unwrap() };
        assert_eq!(plan.forward_checked(&mut data), Err(overflow), "{plan:?} {x:?}");
    }
    assert_eq!(data, narrowed(&x), "{plan:?}");
    all_fit
}

#[test]
fn checked_is_an_error_exactly_when_an_output_does_not_fit_and_inverse_undoes_it() {
    both_outcomes(checked_forward::<i16>);
    both_outcomes(checked_forward::<i32>);
    both_outcomes(checked_forward::<i64>);
}

fn division<T: Number + Into<i128>>(random: &mut Random) -> bool {
    let (bits, inverse) = (random.below(8) as u32, random.coin());
    let (len, ordering, rows) = (1_usize << bits, random.ordering(bits), 1 + random.below(3));
    let (forth, back) =
        (Definition::new(ordering, len, inverse), Definition::new(ordering, len, !inverse));
    let mut x: Vec<i128> =
        edgy::<T>(random, len * rows, bits).chunks(len).flat_map(|row| back.times(row)).collect();
    // A change by a power of two makes the division fail at that stage and not before.
    x[random.below(len * rows)] +=
        i128::from(random.below(3) == 0) << random.below(bits as usize + 1);
    let data: Vec<T> = narrowed(&x);
    let x: Vec<i128> = data.iter().map(|&x| x.into()).collect();
    let sums: Vec<i128> = x.chunks(len).flat_map(|row| forth.times(row)).collect();
    let norm = if inverse { Norm::Backward } else { Norm::Forward };
    let plan = Plan::builder(len)
        .ordering(ordering)
        .norm(norm)
        .max_simd(random.pick(&levels()))
        .build()
        .unwrap();

    let is_exact = sums.iter().all(|sum| sum % len as i128 == 0);
    let quotients = narrowed(&sums.iter().map(|sum| sum >> bits).collect::<Vec<_>>());
    let verdict = is_exact.then_some(()).ok_or(Error::Inexact { divisor: len });
    let mut in_place = data.clone();
    assert_eq!(run(&plan, inverse, &mut in_place), verdict, "{plan:?} {x:?}");
    assert_eq!(&in_place, if is_exact { &quotients } else { &data }, "{plan:?} {x:?}");
    let old = random.vec(data.len(), T::noise);
    let mut copy = old.clone();
    assert_eq!(
        if inverse {
            plan.inverse_into(&data, &mut copy)
        } else {
            plan.forward_into(&data, &mut copy)
        },
        verdict
    );
    assert_eq!(copy, if is_exact { quotients } else { old }, "{plan:?} {x:?}");
    is_exact
}

#[test]
fn a_division_is_the_exact_quotient_or_changes_nothing() {
    both_outcomes(division::<i16>);
    both_outcomes(division::<i32>);
    both_outcomes(division::<i64>);
    checked("exact division and checked transforms of i16, i32 and i64 against sums in i128");
}

/// A line whose largest output is within two of the end of the type's range.
fn at_the_edge<T: Number>(random: &mut Random, definition: &Definition) -> Vec<i128> {
    let (len, limit) = (definition.size(), 1_i128 << (T::INTEGER_BITS.unwrap() - 1));
    let (row, mut left) = (random.below(len), limit - 2 + random.below(4) as i128);
    let sign = random.pick(&[1, -1]);
    let part = |at: usize| {
        let part = if at + 1 == len { left } else { left / (len - at) as i128 + random.signed(3) };
        left -= part;
        sign * part * i128::from(definition.entry(row, at))
    };
    (0..len).map(part).collect()
}

/// Checked sums of which one column's may not fit, and the division that undoes them.
fn along_an_axis<T: Number + Into<i128>>(random: &mut Random) -> bool {
    use ndarray::{Array2, Axis, s};

    let (bits, inverse, is_cropped) = (1 + random.below(7) as u32, random.coin(), random.coin());
    let (len, count) = (1 << bits, random.pick(&[2, 3, 4, 7, 16, 33, 70]));
    let definition = Definition::new(random.ordering(bits), len, inverse);
    let mut columns = random.vec(count, |random| random.vec(len, |random| random.signed(5)));
    columns[random.below(count)] = at_the_edge::<T>(random, &definition);
    let sums: Vec<_> =
        columns.iter().map(|x| definition.by_plain_loop(x, |a, b| (a + b, a - b))).collect();
    let array = |columns: &[Vec<i128>]| {
        let entry =
            |(y, x): (usize, usize)| T::from_integer(columns.get(x).map_or(9, |line| line[y]));
        Array2::from_shape_fn((len, count + usize::from(is_cropped)), entry)
    };
    let builder = Plan::builder(len).ordering(definition.ordering()).checked(true);
    let norm = if inverse { Norm::Forward } else { Norm::Backward };
    let plan = builder.norm(norm).max_simd(random.pick(&levels())).build().unwrap();
    let run = |inverse, data: &mut Array2<T>| {
        let along = if inverse { Plan::inverse_view } else { Plan::forward_view };
        along(&plan, data.slice_mut(s![.., ..count]), Axis(0))
    };

    let (mut data, all_fit) = (array(&columns), sums.iter().flatten().all(|&y| fits::<T>(y)));
    if all_fit {
        assert_eq!((run(inverse, &mut data), &data), (Ok(()), &array(&sums)), "{plan:?}");
        let (mut spoiled, place) = (data.clone(), [random.below(len), random.below(count)]);
        spoiled[place] = T::from_integer(spoiled[place].into() ^ 1 << random.below(bits as usize));
        let before = spoiled.clone();
        assert_eq!(
            (run(!inverse, &mut spoiled), spoiled),
            (Err(Error::Inexact { divisor: len }), before)
        );
        run(!inverse, &mut data).unwrap();
    } else {
        assert_eq!(
            run(inverse, &mut data),
            Err(Error::Overflow { bits: T::INTEGER_BITS.unwrap() })
        );
    }
    assert_eq!(data, array(&columns), "{plan:?}");
    all_fit
}

#[test]
fn columns_are_exact_up_to_the_last_value_that_fits() {
    both_outcomes(along_an_axis::<i16>);
    both_outcomes(along_an_axis::<i32>);
    both_outcomes(along_an_axis::<i64>);
}

/// The manual names this exception.
#[test]
fn a_checked_inverse_judges_a_sum_before_its_sign() {
    let builder = Plan::<i16>::builder(2).norm(Norm::None).signs(&[true, false]).checked(true);
    let (plan, mut data) = (builder.build().unwrap(), [16384; 2]);
    assert_eq!((plan.inverse(&mut data), data), (Err(Error::Overflow { bits: 16 }), [16384; 2]));
}

#[test]
fn long_rows_come_back_although_their_sums_do_not_fit() {
    let mut random = Random::new();
    for bits in [13, 16, 20] {
        for ordering in random.orderings(bits) {
            let mut x = vec![0_i16; 1 << bits];
            (0..8).for_each(|_| x[random.below(1 << bits)] = random.signed(13) as i16);
            let flips = random.vec(1 << bits, Random::coin);
            let plan = Plan::builder(1 << bits).ordering(ordering).signs(&flips).build().unwrap();
            let (mut data, mut expected) = (x.clone(), flipped(&x, &flips));
            plan.forward_checked(&mut data).unwrap();
            wht::forward(&mut expected, ordering).unwrap();
            assert!(data == expected, "{plan}");
            let mut spoiled = data.clone();
            spoiled[5] ^= 64;
            let before = spoiled.clone();
            assert!(plan.inverse(&mut spoiled).is_err() && spoiled == before, "{plan}");
            plan.inverse(&mut data).unwrap();
            assert!(data == x, "{plan}");
        }
    }
}

#[test]
fn a_quotient_that_cannot_be_negated_is_an_error() {
    let plan = Plan::<i16>::builder(2).signs(&[true, false]).build().unwrap();
    let mut data = [i16::MIN; 2];
    assert_eq!((plan.inverse(&mut data), data), (Err(Error::Overflow { bits: 16 }), [i16::MIN; 2]));
}

/// The places 7 and `place` share a packed word.
#[test]
fn a_division_refuses_the_minimum_only_where_it_is_flipped() {
    let (len, place) = (1 << 19, (5 << 15) + 7);
    for (flipped_place, verdict) in [(7, Ok(())), (place, Err(Error::Overflow { bits: 32 }))] {
        let flips: Vec<bool> = (0..len).map(|at| at == flipped_place).collect();
        let plan = Plan::builder(len).norm(Norm::Forward).signs(&flips).build().unwrap();
        let mut data = vec![0; len];
        data[place] = i32::MIN;
        assert_eq!(plan.forward(&mut data), verdict);
        assert_eq!(data[0], if verdict.is_ok() { i32::MIN >> 19 } else { 0 });
    }
}

#[test]
fn integers_take_no_scale_that_rounds() {
    let builder = Plan::<i32>::builder(4).ordering(Ordering::Paley);
    assert_eq!(
        builder.clone().norm(Norm::Ortho).build().unwrap_err(),
        Error::IntegerScale { scale: 0.5 }
    );
    assert_eq!(builder.clone().scale(3.0).build().unwrap_err(), Error::IntegerScale { scale: 3.0 });
    let mut data = [4, 8, 12, 16];
    builder.scale(0.25).build().unwrap().forward(&mut data).unwrap();
    assert_eq!(data, [10, -4, -2, 0]);
}

#[test]
fn an_error_anywhere_in_a_long_batch_leaves_the_destination_alone() {
    for (len, rows) in [(8, 1100), (512, 30), (8192, 3)] {
        let plan = Plan::<i32>::builder(len).checked(true).build().unwrap();
        for row in 0..rows {
            let (mut src, mut dst) = (vec![0; len * rows], vec![7; len * rows]);
            src[row * len] = 1;
            assert_eq!(plan.inverse_into(&src, &mut dst), Err(Error::Inexact { divisor: len }));
            src[row * len + 1] = i32::MAX;
            assert_eq!(plan.forward_into(&src, &mut dst), Err(Error::Overflow { bits: 32 }));
            assert!(dst.iter().all(|&x| x == 7), "row {row} of {len}");
        }
    }
}

#[test]
fn a_checked_plan_refuses_to_wrap_in_every_call() {
    use ndarray::{Array2, Axis, s};

    let overflow = Err(Error::Overflow { bits: 16 });
    for ordering in Random::new().orderings(3) {
        let plan = Plan::<i16>::builder(8)
            .ordering(ordering)
            .norm(Norm::None)
            .checked(true)
            .build()
            .unwrap();
        let mut block = [1023; 64];
        plan.forward_axis(&mut block, &[8, 8], 1).unwrap();
        let before = block;
        assert_eq!(plan.forward_axis(&mut block, &[8, 8], 0), overflow);
        assert_eq!(plan.inverse_axis(&mut block, &[8, 8], 0), overflow);
        assert_eq!((plan.inverse(&mut [5000; 8]), block), (overflow, before));

        // Only the last line of each view is too loud.
        let loud =
            Array2::from_shape_fn((9, 601), |(y, x)| if y == 7 || x == 598 { 5000 } else { 1 });
        for (slice, axis) in [(s![..8, ..599], 0), (s![..8, ..599;2], 0), (s![..8, ..8], 1)] {
            let mut array = loud.clone();
            assert_eq!(plan.forward_view(array.slice_mut(slice), Axis(axis)), overflow);
            assert_eq!(array, loud);
        }
        let mut quiet = loud.clone();
        plan.forward_view(quiet.slice_mut(s![..8, ..598]), Axis(0)).unwrap();
        assert_eq!(quiet[[0, 597]], 5007);
    }
    let mut floats = [f32::MAX; 2];
    Plan::builder(2).checked(true).build().unwrap().forward(&mut floats).unwrap();
    assert_eq!(floats, [f32::INFINITY, 0.0]);
}

#[test]
fn one_long_row_goes_out_of_place() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    for (len, parallel) in [(1 << 24, false), (1 << 18, true)] {
        let plan = Plan::<i16>::builder(len).checked(true).parallel(parallel).build().unwrap();
        for into in [Plan::forward_into, Plan::inverse_into] {
            let (zeros, mut dst) = (vec![0; len], vec![7; len]);
            pool.install(|| into(&plan, &zeros, &mut dst)).unwrap();
            assert!(dst == zeros, "{plan}");
        }
    }
}
