//! Every public function on hostile arguments: no panic, and no change after an error.

use std::fmt::Display;

use ndarray::{ArrayViewMut, Axis};
use wht::algebra::{
    Algorithm, Factorization, Matrix, WalshSystem, flat_spectrum_vector, rademacher,
};
use wht::boolean::{Sbox, Spectrum};
use wht::{
    BitMatrix, BlockRotation, Error, Float, Integer, KacRotation, KroneckerPlan, Ordering, Plan,
    Rotation, SimdLevel, Transform, matlab,
};

use crate::support::*;

const HUGE: [usize; 6] = [1 << 45, 3 << 44, 1 << 62, 1 << 63, usize::MAX - 1, usize::MAX];
const FLOATS: [f64; 9] = [0.0, -0.0, 0.5, 1.0, -3.0, 1e-320, f64::MAX, f64::NEG_INFINITY, f64::NAN];

fn small(random: &mut Random) -> usize {
    random.pick(&[0, 1, 1, 2, 2, 3, 4, 4, 4, 7, 8, 8, 12, 16, 33, 64])
}

fn size(random: &mut Random) -> usize {
    if random.below(5) == 0 { random.pick(&HUGE) } else { small(random) }
}

fn few<T>(random: &mut Random, make: impl FnMut(&mut Random) -> T) -> Vec<T> {
    let len = small(random);
    random.vec(len, make)
}

fn ordering(random: &mut Random) -> Ordering {
    let bits = random.pick(&[0, 1, 2, 3, 32]);
    random.ordering(bits)
}

/// An error must also print.
fn survives<T, E: Display>(result: Result<T, E>) -> Option<T> {
    result.inspect_err(|error| assert!(error.to_string().len() > 20, "{error}")).ok()
}

#[track_caller]
fn atomic<T: Number>(data: &[T], call: impl FnOnce(&mut [T]) -> Result<(), Error>) {
    let mut copy = data.to_vec();
    if survives(call(&mut copy)).is_none() {
        assert_same_bits(&copy, data, "after an error");
    }
}

fn extremes<T: Number>(random: &mut Random, len: usize) -> Vec<T> {
    random.vec(
        len,
        |random| if random.below(4) == 0 { T::noise(random) } else { T::special(random, true) },
    )
}

fn any_plan<T: Number>(random: &mut Random, len: usize) -> Option<Plan<T>> {
    let (flips, words) = (few(random, Random::coin), few(random, Random::word));
    let cap =
        random.pick(&[SimdLevel::Scalar, SimdLevel::Neon, SimdLevel::Simd128, SimdLevel::Avx512]);
    let builder = Plan::builder(len)
        .ordering(ordering(random))
        .norm(random.pick(&NORMS))
        .max_simd(cap)
        .checked(random.coin())
        .parallel(random.coin());
    let builder = match random.below(6) {
        0 => builder.scale(random.pick(&FLOATS)),
        1 => builder.signs(&flips),
        2 => builder.packed_signs(&words),
        _ => builder,
    };
    survives(builder.build())
        .inspect(|plan| assert!(format!("{plan} {plan:?}").contains(&len.to_string())))
}

fn transforms<T: Number>(random: &mut Random) {
    let dimensions = random.below(4);
    let shape = random.vec(dimensions, size);
    let elements = shape.iter().try_fold(1_usize, |product, &side| product.checked_mul(side));
    let len =
        elements.filter(|&len| len < 5000 && random.below(8) > 0).unwrap_or_else(|| small(random));
    let (data, other_len) =
        (extremes::<T>(random, len), if random.coin() { len } else { small(random) });
    let (other, order, norm) =
        (extremes::<T>(random, other_len), ordering(random), random.pick(&NORMS));
    let axes: Vec<usize> =
        (0..random.below(4)).map(|_| random.pick(&[0, 0, 1, 2, usize::MAX])).collect();
    atomic(&data, |data| wht::forward(data, order));
    atomic(&data, |data| wht::inverse(data, order));
    atomic(&data, |data| wht::forward_axes(data, &shape, axes.clone(), order, norm));
    atomic(&data, |data| wht::inverse_axes(data, &shape, axes.clone(), order, norm));
    atomic(&data, |data| wht::inverse_axes(data, &shape, 0.., order, norm));
    atomic(&data, |data| wht::transform_by(data, order, std::mem::swap));
    atomic(&data, |data| wht::transform_transposed_by(data, order, std::mem::swap));
    atomic(&data, |data| Ok(order.reorder(ordering(random), data)?));
    survives(wht::xor_convolve(&data, &other).and(wht::xor_autocorrelate(&data)));

    let axis = axes.first().copied().unwrap_or(0);
    let row_len =
        shape.get(axis).copied().filter(|_| random.below(4) > 0).unwrap_or_else(|| size(random));
    if let Some(plan) = any_plan::<T>(random, row_len) {
        every_call(&(Box::new(plan) as _), [&data, &other], &shape, axis);
    }
}

#[expect(clippy::borrowed_box, reason = "the box has the generic methods")]
fn every_call<T: Number>(
    map: &Box<dyn Transform<T>>,
    [data, other]: [&[T]; 2],
    shape: &[usize],
    axis: usize,
) {
    let pixels: Vec<u8> = other.iter().map(|x| x.bits() as u8).collect();
    atomic(data, |data| map.forward(data));
    atomic(data, |data| map.inverse(data));
    atomic(data, |data| map.forward_into(other, data));
    atomic(data, |data| map.inverse_into(other, data));
    atomic(data, |data| map.forward_from(&pixels, data));
    atomic(data, |data| map.inverse_from(&pixels, data));
    atomic(data, |data| map.forward_axis(data, shape, axis));
    atomic(data, |data| map.inverse_axis(data, shape, axis));
    for along in [Transform::forward_view, Transform::inverse_view] {
        atomic(data, |data| {
            ArrayViewMut::from_shape(shape, data)
                .map_or(Ok(()), |view| along(map, view, Axis(axis)))
        });
    }
}

/// A valid plan on one long side, where nothing but the values can be refused.
fn long_side<T: Number>(random: &mut Random, bits: u32) {
    let (len, ordering) = (1 << bits, random.ordering(bits));
    for (count, is_sparse) in [(1, true), (1 + random.below(3), false)] {
        let builder = Plan::<T>::builder(len).ordering(ordering).checked(true);
        let plan = builder.parallel(is_sparse || random.coin()).build().unwrap();
        let [data, other] = [(); 2].map(|()| match is_sparse {
            true => vec![T::default(); len],
            false => extremes(random, count * len),
        });
        every_call(&(Box::new(plan) as _), [&data, &other], &[len, count], 0);
    }
}

fn checked_transforms<T: Number + Integer>(random: &mut Random) {
    let (len, row_len) = (small(random), size(random));
    if let Some(plan) = any_plan::<T>(random, row_len) {
        atomic(&extremes(random, len), |data| plan.forward_checked(data));
    }
}

fn any_matrix(random: &mut Random) -> Option<Matrix> {
    let entry = |random: &mut Random| random.pick(&[1, -1, 1, -1, 0, i32::MIN, i32::MAX]);
    survives(match random.below(4) {
        0 => Matrix::hadamard(size(random)),
        1 => Matrix::identity(size(random)),
        _ => Matrix::new([size(random), size(random)], few(random, entry)),
    })
}

fn other_widths<T: Number + Float>(random: &mut Random) {
    let (len, norm) = (small(random), random.pick(&NORMS));
    let data = extremes::<T>(random, len);
    let other_len = if random.coin() { len } else { small(random) };
    let other = extremes::<T>(random, other_len);
    let (side, axis) = (small(random).max(1), random.below(3));
    let all_calls =
        |map: Box<dyn Transform<T>>| every_call(&map, [&data, &other], &[side, len / side], axis);
    atomic(&data, |data| wht::forward_scaled(data, ordering(random), random.pick(&FLOATS)));
    let flips = few(random, Random::coin);
    let blocks = [
        BlockRotation::new(size(random), size(random), random.word()),
        BlockRotation::with_signs(size(random), &flips),
    ];
    blocks.into_iter().filter_map(survives).for_each(|rotation| all_calls(Box::new(rotation)));
    if let Some(rotation) = survives(Rotation::new(size(random), random.word())) {
        all_calls(Box::new(rotation));
    }
    let signs = few(random, |random| random.word() as u8);
    let kacs = [
        KacRotation::new(size(random), random.word()),
        KacRotation::with_signs(size(random), &signs),
    ];
    for kac in kacs.into_iter().filter_map(survives) {
        for kac in survives(kac.clone().unpadded(size(random))).into_iter().chain([kac]) {
            all_calls(Box::new(kac));
        }
    }
    let own = any_matrix(random)
        .and_then(|matrix| survives(KroneckerPlan::with_matrix(size(random), matrix, norm)));
    for plan in own.into_iter().chain(survives(KroneckerPlan::new(size(random), norm))) {
        all_calls(Box::new(plan));
    }
}

fn jobs(random: &mut Random) {
    let (x, order) = (few(random, |random| random.pick(&FLOATS)), ordering(random));
    let (n, shape) = (random.coin().then(|| size(random)), [size(random), size(random)]);
    survives(matlab::fwht(&x, n, order).and(matlab::ifwht(&x, n, order)));
    survives(
        matlab::fwht_columns(&x, shape, n, order).and(matlab::ifwht_columns(&x, shape, n, order)),
    );

    let modulus = random.pick(&[0, 1, 2, 3, 7, 65_535, 1 << 31, u32::MAX]);
    let a = few(random, |random| random.pick(&[0, 1, modulus, 1 << 31, u32::MAX]));
    let b = if random.coin() { a.clone() } else { few(random, |random| random.word() as u32) };
    if let Some(found) = survives(wht::xor_convolve_mod(&a, &b, modulus)) {
        let output =
            |k| (0..a.len()).map(|i| u128::from(a[i]) * u128::from(b[i ^ k])).sum::<u128>();
        assert!(
            found
                .into_iter()
                .eq((0..a.len()).map(|k: usize| (output(k) % u128::from(modulus)) as u32))
        );
    }

    // By Parseval's identity, some coefficient is at least √N.
    let most_nonlinear = |len: usize| (len - len.isqrt()) as u32 / 2;
    let bits = random.pick(&[0, 1, 2, 6, 7, 31, 32, 64, u32::MAX]);
    let spectra = [
        Spectrum::new(&few(random, Random::coin)),
        Spectrum::from_packed(&few(random, Random::word), bits),
    ];
    for spectrum in spectra.into_iter().filter_map(survives) {
        let len = spectrum.values().len();
        assert!(spectrum.nonlinearity() <= most_nonlinear(len));
        assert!(spectrum.correlation_immunity() <= len.ilog2());
        assert!(!(spectrum.is_bent() && spectrum.is_balanced()));
    }
    let table =
        few(random, |random| if random.below(50) == 0 { u32::MAX } else { random.below(2) as u32 });
    if let Some(sbox) = survives(Sbox::new(&table, bits)) {
        assert!(sbox.nonlinearity() <= most_nonlinear(table.len()));
        survives(sbox.linear_approximation_table());
    }
}

fn algebra(random: &mut Random) {
    let (order, [len, row, column]) = (ordering(random), [(); 3].map(|()| size(random)));
    let (x, exponent) = (random.pick(&FLOATS), random.pick(&[0, 1, 2, 31, 64, u32::MAX]));
    survives(order.map_index(ordering(random), len, row).and(order.sequency(len, row)));
    survives(
        order.entry(len, row, column).and(order.function(len, row, x)).and(rademacher(exponent, x)),
    );
    survives(order.matrix(len).and(order.basis_image([len, size(random)], [row, column])));
    survives(order.is_regular(len).and(flat_spectrum_vector(len, row)));
    survives(order.reorder(Ordering::Paley, &mut vec![(); len]));
    let text: String =
        few(random, |random| random.pick(&["linear(", ")", ",", "0b", "1", "é", " ", "paley"]))
            .concat();
    survives(text.parse::<Ordering>());
    for factor in [Factorization::new, Factorization::transposed] {
        if let Some(factors) = survives(factor(len, order, random.pick(Algorithm::ALL))) {
            assert!(!factors.to_string().is_empty());
            survives(factors.matrix());
        }
    }
    let masks = few(random, |random| size(random) as u32);
    let matrices = [
        BitMatrix::from_rows(&masks),
        BitMatrix::from_row_order(&few(random, size)),
        order.bit_matrix(len),
    ];
    for a in matrices.into_iter().filter_map(survives) {
        survives(a.inverse().transpose().b_form().product(&random.bit_matrix(2)));
    }
    if let Some(system) = survives(WalshSystem::from_generators(&few(random, Random::word))) {
        survives(system.paley_index(row).and(system.function(row, x)));
    }
    if let Some((a, b)) =
        any_matrix(random).zip(any_matrix(random)).filter(|(a, _)| a.entries().len() <= 64)
    {
        survives(a.product(&b).and(a.kronecker(&b)).and(a.block_product(&b)));
        survives(a.kronecker_power(exponent).and(a.transpose().block_power(exponent)));
        survives(BitMatrix::from_matrix(&a));
        assert_eq!(a.to_string().is_empty(), a.entries().is_empty());
    }
}

#[test]
fn nothing_panics_and_errors_change_nothing() {
    fn property(mut random: Random) {
        for_each_type!(transforms(&mut random));
        for_each_type!(checked_transforms(&mut random): i16, i32, i64);
        for_each_type!(other_widths(&mut random): f32, f64);
        jobs(&mut random);
        algebra(&mut random);
    }
    quickcheck(10_000, property as fn(Random));
    let (random, pool) =
        (&mut Random::new(), rayon::ThreadPoolBuilder::new().num_threads(2).build());
    pool.unwrap().install(|| {
        (7..=15).for_each(|bits| for_each_type!(long_side(random, bits)));
        (16..=19).for_each(|bits| for_each_type!(long_side(random, bits): i16, f32));
    });
    checked("10,000 rounds of the public functions on hostile arguments");
}

#[test]
fn plans_can_be_shared() {
    fn shares<T: Clone + std::fmt::Debug + Send + Sync + 'static>(value: T) {
        let copy = value.clone();
        assert_eq!(
            std::thread::spawn(move || format!("{copy:?}")).join().unwrap(),
            format!("{value:?}")
        );
    }
    shares(Plan::<f32>::new(8, Ordering::Paley));
    shares(Rotation::<f64>::new(5, 0));
    shares(KroneckerPlan::<f32>::new(12, wht::Norm::None));
}
