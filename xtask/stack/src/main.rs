//! The largest kernels on the 1 MiB of stack that a main thread has on Windows. `cargo xtask verify`
//! and `cargo xtask cross` run this unoptimised, where frames are largest.

use wht::{BitMatrix, Element, KacRotation, KroneckerPlan, Norm, Ordering, Plan, SimdLevel};

const STACK_BYTES: usize = 1 << 20;

fn impulse_becomes_constant<T: Element>(one: T) {
    for bits in [4, 5, 6, 7, 8, 9, 12, 14, 18] {
        let shifted: Vec<u32> = (0..bits).map(|bit| 1 << ((bit + 1) % bits)).collect();
        let linear = Ordering::Linear(BitMatrix::from_rows(&shifted).unwrap());
        for ordering in [Ordering::Hadamard, Ordering::Sequency, Ordering::Kaczmarz, linear] {
            let columns = (SimdLevel::Avx512, if bits < 14 { 2 } else { 1 });
            for (level, count) in [(SimdLevel::Sse2, 1), (SimdLevel::Avx512, 1), columns] {
                let builder = Plan::builder(1 << bits).ordering(ordering).max_simd(level);
                let mut data = vec![T::default(); count << bits];
                data[..count].fill(one);
                builder.build().unwrap().forward_axis(&mut data, &[1 << bits, count], 0).unwrap();
                assert!(data.iter().all(|&x| x == one), "{ordering} 2^{bits} {level}");
            }
        }
    }
}

fn every_type() {
    impulse_becomes_constant(1.0_f32);
    impulse_becomes_constant(1.0_f64);
    impulse_becomes_constant(1_i16);
    impulse_becomes_constant(1_i32);
    impulse_becomes_constant(1_i64);
    impulse_becomes_constant(half::f16::ONE);
    for len in [384, 3584] {
        let mut row = vec![1.0_f32; len];
        KacRotation::new(len, 1).unwrap().forward(&mut row).unwrap();
        KroneckerPlan::new(len, Norm::Ortho).unwrap().forward(&mut row).unwrap();
        assert!((row.iter().map(|x| x * x).sum::<f32>() / len as f32 - 1.0).abs() < 1e-4);
    }
}

fn main() {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(every_type).unwrap().join().unwrap();
    println!("checked: plans and maps on a stack of 1 MiB");
}
