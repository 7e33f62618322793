//! In place means no allocation, and too little memory is an error.

use half::f16;
use ndarray::{Array2, Axis, s};
use wht::algebra::{Algorithm, Factorization, Matrix, flat_spectrum_vector};
use wht::boolean::{Sbox, Spectrum};
use wht::{
    BitMatrix, BlockRotation, Error, KacRotation, KroneckerPlan, Norm, Ordering, Plan, Rotation,
    Transform, matlab,
};
use xtask::counting::{Counting, allocated, refusing};

use crate::support::*;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn transforms_in_place_allocate_nothing() {
    fn all_calls<T: Number>(random: &mut Random) {
        for bits in [0, 1, 3, 6, 10, 13, 18] {
            let (len, flips) = (1 << bits, random.vec(1 << bits, Random::coin));
            let (mut data, zeros) = (vec![T::default(); 3 * len], vec![T::default(); 3 * len]);
            let pixels = vec![0_u8; 3 * len];
            for (ordering, level) in
                random.orderings(bits).into_iter().zip(levels().into_iter().rev().cycle())
            {
                let signed = Plan::builder(len)
                    .ordering(ordering)
                    .max_simd(level)
                    .signs(&flips)
                    .build()
                    .unwrap();
                // No bit to spare, so that integers take their longest way.
                data[0] = T::from_integer(if bits < 14 { 1 << 14 } else { 1 });
                let bytes = allocated(|| {
                    let plan = Plan::new(len, ordering)?;
                    for plan in [&plan, &signed] {
                        plan.forward(&mut data).and_then(|()| plan.inverse(&mut data))?;
                        plan.forward_axis(&mut data, &[len, 3], 0)?;
                        plan.inverse_axis(&mut data, &[len, 3], 0)?;
                    }
                    wht::forward(&mut data[..len], ordering)
                        .and_then(|()| wht::inverse(&mut data[..len], ordering))?;
                    wht::forward_axes(&mut data, &[3, len], [1], ordering, Norm::None)?;
                    wht::transform_by(&mut data[..len], ordering, std::mem::swap)?;
                    ordering.reorder(Ordering::Sequency, &mut data[..len])?;
                    signed.forward_from(&pixels, &mut data)?;
                    signed.forward_into(&zeros, &mut data)
                });
                assert_eq!(bytes, (Ok(()), 0), "{signed:?}");
            }
        }
    }
    for_each_type!(all_calls(&mut Random::new()): f32, f64, i16, i32, i64, num_complex::Complex<f32>);

    let (rotation, kronecker) =
        (Rotation::new(10944, 1).unwrap(), KroneckerPlan::new(10944, Norm::Ortho).unwrap());
    let mut row = vec![1.0_f32; 10944];
    assert_eq!(
        allocated(|| rotation.forward(&mut row).and(rotation.inverse(&mut row))),
        (Ok(()), 0)
    );
    assert_eq!(
        allocated(|| kronecker.forward(&mut row).and(kronecker.inverse(&mut row))),
        (Ok(()), 0)
    );
    checked("no allocation by transforms in place");
}

#[test]
fn half_floats_take_four_bytes_an_element_of_one_long_row() {
    let mut data = vec![f16::ONE; 4 * 8192];
    for (len, bytes) in [(4096, 0), (8192, 4 * 8192)] {
        let plan = Plan::new(len, Ordering::Sequency).unwrap();
        assert_eq!(allocated(|| plan.forward(&mut data)), (Ok(()), bytes));
    }
}

#[test]
fn a_cropped_view_takes_the_heap_that_its_docs_state() {
    fn bytes_an_element<T: Number>() -> usize {
        let (plan, mut array) =
            (Plan::new(1 << 16, Ordering::Paley).unwrap(), Array2::<T>::default((1 << 16, 200)));
        allocated(|| plan.forward_view(array.slice_mut(s![.., 1..]), Axis(0)).unwrap()).1 >> 16
    }
    assert!(bytes_an_element::<f16>() <= 512 && bytes_an_element::<f32>() <= 16);
}

#[test]
fn a_strip_takes_at_most_8_mib_or_16_columns_for_each_thread() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    for (len, count, threads) in [(4096, 1200, 1), (1 << 16, 70, 2), (1 << 18, 32, 2)] {
        let maps: [Box<dyn Transform<f16>>; 2] = [
            Box::new(Plan::builder(len).parallel(threads > 1).build().unwrap()),
            Box::new(BlockRotation::new(len, 64, 1).unwrap().parallel(threads > 1)),
        ];
        let mut data = vec![f16::ZERO; len * count];
        for map in maps {
            let call = || allocated(|| map.forward_axis(&mut data, &[len, count], 0).unwrap());
            assert!(pool.install(call).1 <= threads * (16 * 4 * len).max(8 << 20), "{len}");
        }
        let call = || wht::forward_axes(&mut data, &[len, count], [0], Ordering::Paley, Norm::None);
        assert!(allocated(call).1 <= (16 * 4 * len).max(8 << 20), "{len}");
    }
}

#[test]
fn refused_memory_leaves_every_column_as_it_was() {
    let (len, count) = (8192, 41);
    let x = Random::new().vec(len * count, f16::noise);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    for (parallel, is_cropped) in [(false, false), (false, true), (true, false), (true, true)] {
        let maps: [Box<dyn Transform<f16>>; 2] = [
            Box::new(Plan::builder(len).parallel(parallel).build().unwrap()),
            Box::new(Rotation::new(len, 1).unwrap().parallel(parallel)),
        ];
        for map in maps {
            let mut array = Array2::from_shape_vec((len, count), x.clone()).unwrap().into_dyn();
            let call = || {
                let view = array.slice_mut(s![.., usize::from(is_cropped)..]).into_dyn();
                let result = map.forward_view(view, Axis(0));
                result.inspect_err(|_| assert!(array.as_slice().unwrap() == x))
            };
            pool.install(|| survives(call));
        }
    }
}

#[test]
fn nonlinearity_does_not_hold_the_table() {
    let sbox = Sbox::new(&Random::new().vec(4096, |random| random.below(4096) as u32), 12).unwrap();
    assert!(allocated(|| sbox.nonlinearity()).1 < 256 << 10);
}

/// Refuses each large allocation of the call in turn, until it has none left to make.
#[track_caller]
fn survives<T, E: Into<Error>>(mut call: impl FnMut() -> Result<T, E>) {
    for grants in 0.. {
        match refusing(2048, grants, &mut call).map_err(Into::into) {
            Ok(_) => return assert!(grants > 0, "the call allocates nothing large"),
            Err(error) => assert!(matches!(error, Error::OutOfMemory { .. }), "{error}"),
        }
    }
}

#[test]
fn the_algebra_reports_refused_memory() {
    let (small, large) = (Matrix::hadamard(12).unwrap(), Ordering::Paley.matrix(512).unwrap());
    let (square, factors) = (
        Matrix::identity(64).unwrap(),
        Factorization::new(64, Ordering::Paley, Algorithm::Bespalov),
    );
    survives(|| Ordering::Hadamard.matrix(64));
    survives(|| Ordering::Sequency.basis_image([64, 64], [1, 2]));
    survives(|| flat_spectrum_vector(4096, 0));
    survives(|| Matrix::identity(64));
    for order in [40, 92, 184, 1020, 1044] {
        survives(|| Matrix::hadamard(order));
    }
    survives(|| square.product(&square));
    survives(|| small.kronecker(&small));
    survives(|| small.block_product(&small));
    survives(|| small.kronecker_power(2));
    survives(|| small.block_power(2));
    survives(|| BitMatrix::from_matrix(&large));
    survives(|| factors.as_ref().unwrap().matrix());
    assert!(refusing(0, 0, || small.is_hadamard() && !square.is_hadamard()));
}

#[test]
fn the_runtime_reports_refused_memory() {
    const N: usize = 1 << 15;
    let (flips, words, floats) = (vec![false; N], vec![0_u32; N], vec![0.0; N]);
    let (integers, huge, bytes) = (vec![0_i32; N], vec![1_i64 << 58; N], vec![0; N / 2]);
    survives(|| Plan::<f32>::builder(N).signs(&flips).build());
    survives(|| Rotation::<f32>::new(N + 1, 0));
    survives(|| KacRotation::<f32>::new(N, 0));
    survives(|| BlockRotation::<f32>::new(N, 32, 0));
    survives(|| KacRotation::<f32>::with_signs(N, &bytes));
    survives(|| KroneckerPlan::<f32>::new(1020, Norm::Ortho));
    survives(|| Sbox::new(&words, 1));
    let sbox = Sbox::new(&words, 1).unwrap();
    survives(|| sbox.linear_approximation_table());
    survives(|| sbox.nonlinearity_while(&mut || true));
    survives(|| Spectrum::new(&flips));
    survives(|| matlab::fwht(&floats, None, Ordering::Sequency));
    survives(|| wht::xor_autocorrelate(&floats));
    survives(|| wht::xor_autocorrelate(&integers));
    let zeros = vec![0; N];
    survives(|| wht::xor_convolve(&huge, &zeros));
    survives(|| wht::xor_convolve_mod(&words, &words, 7));

    let (mut halves, mut quotients) = (vec![f16::ZERO; 2 * N], integers.clone());
    let (plan, rotation) = (Plan::new(N, Ordering::Paley).unwrap(), Rotation::new(N, 0).unwrap());
    survives(|| plan.forward(&mut halves));
    survives(|| rotation.forward(&mut halves));
    survives(|| wht::forward_axes(&mut halves, &[2, N], 0..2, Ordering::Paley, Norm::None));
    let (plan, mut array) = (Plan::new(N, Ordering::Paley).unwrap(), Array2::zeros((N, 40)));
    survives(|| plan.inverse_into(&integers, &mut quotients));
    for columns in [1, 2, 32] {
        survives(|| plan.forward_view(array.slice_mut(s![.., ..columns]), Axis(0)));
    }
    checked("an error, and no abort, wherever the allocator refuses");
}
