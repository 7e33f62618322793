//! The stack that a call takes in a release build. `cargo xtask verify` builds it so.
//!
//! A thread paints the stack below its frame, makes the call, and looks how far the paint is gone.

use std::hint::black_box;

use half::{bf16, f16};
use ndarray::{Array2, ArrayD, Axis, Slice, s};
use num_complex::Complex;
use wht::Ordering::{Hadamard, Kaczmarz, Linear, Sequency};
use wht::{
    BitMatrix, BlockRotation, Element, Error, Float, KacRotation, KroneckerPlan, Norm, Plan,
    Rotation, SimdLevel, Transform,
};

const PAINTED: usize = 256 << 10;
const PAINT: u8 = 0xa5;

/// The calls that took more than their limit.
static OVER: std::sync::Mutex<Vec<String>> = std::sync::Mutex::new(Vec::new());

/// Gives the lowest address that it has painted.
#[inline(never)]
fn paint() -> *const u8 {
    black_box(&mut [PAINT; PAINTED]).as_ptr()
}

#[inline(never)]
fn depth_of(call: &mut dyn FnMut()) -> usize {
    let bottom = paint();
    call();
    // SAFETY: not by the language's rules, as that frame has ended. In practice the memory is this
    // thread's own mapped stack, and a volatile read is not optimised away.
    PAINTED
        - (0..PAINTED).take_while(|&at| unsafe { bottom.add(at).read_volatile() } == PAINT).count()
}

#[track_caller]
fn fits<R>(len: usize, what: impl std::fmt::Debug, mut call: impl FnMut() -> Result<R, Error>) {
    let (limit, mut error) = (if len <= 256 { 8 << 10 } else { 96 << 10 }, None);
    let depth = depth_of(&mut || error = black_box(call()).err());
    // A call that is refused at once would take no stack. Only its values may be refused.
    let is_of_values = |error| matches!(error, Error::Inexact { .. } | Error::Overflow { .. });
    assert!(error.is_none_or(is_of_values), "{error:?} on rows of {len}, {what:?}");
    if depth > limit {
        let place = std::panic::Location::caller().line();
        OVER.lock()
            .unwrap()
            .push(format!("line {place}: {depth} bytes on rows of {len}, {what:?}"));
    }
}

fn plans<T: Element>(first: T) {
    for bits in [0, 3, 5, 7, 8, 9, 11, 12, 13, 14, 15, 17] {
        let (len, name) = (1 << bits, std::any::type_name::<T>());
        let shifted: Vec<u32> = (0..bits).map(|bit| 1 << ((bit + 1) % bits)).collect();
        let linear = Linear(BitMatrix::from_rows(&shifted).unwrap());
        let rows = match bits {
            0..9 => 1000,
            9..12 => 40,
            _ => 3,
        };
        let mut x = vec![T::default(); rows * len];
        x[0] = first;
        let flips: Vec<bool> = (0..len).map(|at| at % 3 == 1).collect();
        for ordering in [Hadamard, Sequency, Kaczmarz, linear] {
            let (mut y, mut array) = (x.clone(), Array2::from_elem((len, rows + 9), first));
            let what = (name, ordering);
            fits(len, what, || wht::inverse(&mut y[..len], ordering));
            for count in [rows.min(40), rows] {
                let (y, shape) = (&mut y[..len * count], [len, count]);
                fits(len, (what, count), || {
                    wht::forward_axes(y, &shape, [0], ordering, Norm::None)
                });
            }
            for level in [SimdLevel::Scalar, SimdLevel::Sse2, SimdLevel::Avx2, SimdLevel::Avx512] {
                let builder = Plan::builder(len).ordering(ordering).max_simd(level);
                // Each level and ordering gets signs at every second length.
                let has_signs = (bits + level as u32) % 2 == 1;
                let builder = if has_signs { builder.signs(&flips) } else { builder };
                fits(len, what, || builder.clone().build());
                let plan = builder.build().unwrap();
                for (along, into) in [
                    (
                        Plan::forward_axis as fn(&_, &mut _, &_, _) -> _,
                        Plan::forward_into as fn(&_, &_, &mut _) -> _,
                    ),
                    (Plan::inverse_axis, Plan::inverse_into),
                ] {
                    fits(len, (what, level, "into"), || into(&plan, &x[..], &mut y[..]));
                    for count in [1, 2, 3, 4, 8, 40, rows].map(|count| count.min(rows)) {
                        y.copy_from_slice(&x);
                        let shape = [len, count];
                        fits(len, (what, level, count), || {
                            along(&plan, &mut y[..len * count], &shape[..], 0)
                        });
                    }
                }
                for crop in [s![.., ..1], s![.., ..3], s![.., 1..]] {
                    let mut view = array.slice_mut(crop);
                    fits(len, (what, level, crop), || plan.forward_view(view.view_mut(), Axis(0)));
                    fits(len, (what, level, crop), || plan.inverse_view(view.view_mut(), Axis(0)));
                }
            }
        }
    }
}

fn many_axes<T: Element>() {
    for axes in [2, 6, 12] {
        let mut shape = vec![3; axes];
        (shape[0], shape[axes - 1]) = (64, 4);
        let mut array = ArrayD::from_elem(shape, T::default());
        let mut view = array.slice_each_axis_mut(|of| Slice::from(of.axis.index().min(1)..));
        let plan = Plan::builder(64).ordering(Sequency).checked(true).build().unwrap();
        let what = (std::any::type_name::<T>(), axes);
        fits(64, what, || plan.forward_view(view.view_mut(), Axis(0)));
    }
}

fn row_maps<T: Float>() {
    for len in
        [12, 48, 80, 160, 192, 224, 252, 256, 768, 924, 1020, 3584, 4080, 11008, 14336, 1020 << 5]
    {
        let (rows, name) = (&mut vec![T::default(); 40 * len], std::any::type_name::<T>());
        fits(len, name, || KroneckerPlan::new(len, Norm::Ortho).map(Box::<KroneckerPlan<T>>::new));
        let maps: [Box<dyn Transform<T>>; 4] = [
            Box::new(KroneckerPlan::new(len, Norm::Ortho).unwrap()),
            Box::new(Rotation::new(len, 1).unwrap()),
            Box::new(KacRotation::new(len, 1).unwrap()),
            Box::new(BlockRotation::new(len, 4, 1).unwrap()),
        ];
        let (pixels, mut array) = (vec![0_u8; rows.len()], Array2::default((len, 9)));
        for (index, map) in maps.iter().enumerate() {
            let what = (name, index);
            fits(len, what, || map.forward(rows));
            fits(len, what, || map.inverse(&mut rows[..len]));
            fits(len, what, || map.forward_from(&pixels, rows));
            fits(len, what, || map.forward_axis(rows, &[len, 40], 0));
            if len <= 768 {
                let wide = &mut vec![T::default(); 301 * len];
                fits(len, what, || map.inverse_axis(wide, &[len, 301], 0));
            }
            for crop in [s![.., 1..], s![.., ..;2]] {
                fits(len, (what, crop), || map.forward_view(array.slice_mut(crop), Axis(0)));
            }
        }
    }
}

/// On a thread of the pool, the caller's own stack takes a share of the work.
fn with_threads<T: Element>(one: T) {
    for len in [256, 4096, 1 << 15, 1 << 21] {
        let (flips, count) = (vec![true; len], (1 << 21) / len);
        for ordering in [Hadamard, Sequency, Kaczmarz] {
            let builder = Plan::builder(len).ordering(ordering).norm(Norm::None).signs(&flips);
            let plan = builder.parallel(true).build().unwrap();
            let mut data = vec![T::default(); 1 << 21];
            data[0] = one;
            let what = (std::any::type_name::<T>(), ordering, "threads");
            // Rayon's own frames are more than a small stack holds.
            fits(len.max(512), what, || plan.forward(&mut data));
            assert!(data[..len].iter().all(|&x| x == data[0] && x != T::default()), "{what:?}");
            fits(len.max(512), what, || plan.inverse_axis(&mut data, &[len, count], 0));
        }
    }
}

#[test]
fn the_measure_sees_a_frame() {
    let depth = depth_of(&mut || _ = black_box(&mut [0_u8; 20_000]));
    assert!((19_900..21_000).contains(&depth), "{depth}");
}

#[test]
#[cfg_attr(debug_assertions, ignore = "the limits hold for release builds")]
fn every_call_fits_96_kib_and_one_on_short_rows_8() {
    plans(1.0_f32);
    plans(1.0_f64);
    plans(1_i16 << 14);
    plans(1_i32 << 30);
    plans(1_i64 << 50);
    plans(f16::ONE);
    plans(bf16::ONE);
    plans(Complex::new(1.0_f32, 0.0));
    plans(Complex::new(1.0_f64, 0.0));
    many_axes::<f32>();
    many_axes::<f16>();
    many_axes::<i32>();
    row_maps::<f32>();
    row_maps::<f64>();
    row_maps::<f16>();
    for len in [256, 1 << 14] {
        let (wide, residues) = (vec![1_i64 << 20; len], vec![1; len]);
        fits(len, "convolution", || {
            wht::xor_autocorrelate(&wide).and(wht::xor_convolve_mod(&residues, &residues, 7))
        });
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.install(|| {
        with_threads(1.0_f32);
        with_threads(1_i16);
        with_threads(bf16::ONE);
    });
    let over = OVER.lock().unwrap();
    assert!(over.is_empty(), "\n{}", over.join("\n"));
}
