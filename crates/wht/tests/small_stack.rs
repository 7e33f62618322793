//! The largest kernels on the stack that Rust gives a new thread. `cargo xtask verify` runs this
//! unoptimised as well, where frames are largest.

use wht::{BitMatrix, Element, Ordering, Plan, SimdLevel, wht};

const STACK_BYTES: usize = 2 << 20;

fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(test).unwrap().join().unwrap();
}

fn impulse_becomes_constant<T: Element>(one: T) {
    for bits in [4, 5, 6, 7, 8, 9, 12, 14, 18] {
        let shifted: Vec<u32> = (0..bits).map(|bit| 1 << ((bit + 1) % bits)).collect();
        let linear = Ordering::Linear(BitMatrix::from_rows(&shifted).unwrap());
        for ordering in [Ordering::Hadamard, Ordering::Sequency, Ordering::Kaczmarz, linear] {
            for level in [SimdLevel::Sse2, SimdLevel::Avx512] {
                let builder = Plan::builder(1 << bits).ordering(ordering).max_simd(level);
                let mut data = vec![T::default(); 1 << bits];
                data[0] = one;
                builder.build().unwrap().forward(&mut data).unwrap();
                assert!(data.iter().all(|&x| x == one), "{ordering} 2^{bits} {level}");
            }
        }
    }
}

#[test]
fn plans_fit() {
    on_small_stack(|| {
        impulse_becomes_constant(1.0_f32);
        impulse_becomes_constant(1.0_f64);
        impulse_becomes_constant(1_i16);
        impulse_becomes_constant(1_i32);
        impulse_becomes_constant(1_i64);
    });
}

#[test]
fn the_largest_macro_fits() {
    on_small_stack(|| {
        let input: [f64; 1024] = std::array::from_fn(|at| (at * at % 97) as f64);
        let mut expected = input;
        wht::inverse(&mut expected, Ordering::Sequency).unwrap();
        assert_eq!(wht!(1024, sequency, inverse)(std::hint::black_box(input)), expected);
    });
}
