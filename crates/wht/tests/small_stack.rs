//! The largest macro on the stack that Rust gives a new thread. `cargo xtask verify` runs this
//! unoptimised as well, where frames are largest.

use wht::{Ordering, wht};

const STACK_BYTES: usize = 2 << 20;

fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(test).unwrap().join().unwrap();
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
