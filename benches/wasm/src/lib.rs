//! Races plans against the plain loop in WebAssembly. Each line is the loop's times ÷ ours.

#![cfg(target_family = "wasm")]

use std::hint::black_box;
use std::ops::{Add, Sub};
use std::sync::OnceLock;

use half::{bf16, f16};
use num_complex::Complex;
use wht::Ordering::{self, Hadamard, Sequency};
use wht::{Element, Norm, Plan};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
}

static OUTPUT: OnceLock<String> = OnceLock::new();

fn plain_loop<T: Copy + Add<Output = T> + Sub<Output = T>>(row: &mut [T]) {
    for distance in (0..row.len().ilog2()).map(|bit| 1 << bit) {
        for block in row.chunks_exact_mut(2 * distance) {
            let (lower, upper) = block.split_at_mut(distance);
            lower.iter_mut().zip(upper).for_each(|(a, b)| (*a, *b) = (*a + *b, *a - *b));
        }
    }
}

/// Half floats go through a buffer of `f32`, as ours do.
fn widened<T: Copy + Into<f32>>(narrow: impl Fn(f32) -> T) -> impl FnMut(&mut [T]) {
    let mut buffer = Vec::new();
    move |row| {
        buffer.clear();
        buffer.extend(row.iter().map(|&x| x.into()));
        plain_loop(&mut buffer);
        row.iter_mut().zip(&buffer).for_each(|(x, &y)| *x = narrow(y));
    }
}

/// The peer always gives Hadamard order.
fn line<T: Element>(
    name: &str,
    ordering: Ordering,
    number: fn(i16) -> T,
    mut peer: impl FnMut(&mut [T]),
) -> String {
    let ratios = [16, 128, 4096, 1 << 16].map(|len: usize| {
        let input: Vec<T> = (0..len.max(4096)).map(|at| number((at * 7 % 11) as i16 - 5)).collect();
        let plan =
            |ordering| Plan::builder(len).ordering(ordering).norm(Norm::None).build().unwrap();
        let (plan, hadamard, mut data, mut answer) =
            (plan(ordering), plan(Hadamard), input.clone(), input.clone());
        answer.chunks_mut(len).for_each(&mut peer);
        assert!(hadamard.forward(&mut data).is_ok() && data == answer);

        let mut ours = |row: &mut [T]| plan.forward(row).unwrap();
        let (mut best, end) = ([f64::INFINITY; 2], milliseconds() + 400.0);
        while milliseconds() < end {
            for (best, work) in
                best.iter_mut().zip([&mut peer as &mut dyn FnMut(&mut [T]), &mut ours])
            {
                data.copy_from_slice(&input);
                let start = milliseconds();
                black_box(&mut data).chunks_exact_mut(len).for_each(work);
                *best = best.min(milliseconds() - start);
            }
        }
        (best[0] / best[1]).to_string()
    });
    format!("{name}: {}\n", ratios.join(" "))
}

/// Runs every race.
#[unsafe(no_mangle)]
pub extern "C" fn race() {
    let lines = [
        line("`f32`", Hadamard, f32::from, plain_loop),
        line("`f32`, in sequency order", Sequency, f32::from, plain_loop),
        line("`f64`", Hadamard, f64::from, plain_loop),
        line("`f64`, in sequency order", Sequency, f64::from, plain_loop),
        line("`f16`", Hadamard, |x| f16::from_f32(x.into()), widened(f16::from_f32)),
        line("`bf16`", Hadamard, |x| bf16::from_f32(x.into()), widened(bf16::from_f32)),
        line("`i16`", Hadamard, |x| x, plain_loop),
        line("`i32`", Hadamard, i32::from, plain_loop),
        line("`i64`", Hadamard, i64::from, plain_loop),
        line("`Complex<f32>`", Hadamard, |x| Complex::new(f32::from(x), 1.0), plain_loop),
        line("`Complex<f64>`", Hadamard, |x| Complex::new(f64::from(x), 1.0), plain_loop),
    ];
    OUTPUT.get_or_init(|| lines.concat());
}

/// One byte of the results, or 0 after their end.
#[unsafe(no_mangle)]
pub extern "C" fn output_byte(at: usize) -> u8 {
    OUTPUT.get().and_then(|text| text.as_bytes().get(at).copied()).unwrap_or(0)
}
