//! Transforms of 2^30 f32 and of 2^32 i16, with sampled outputs against the definition.

use std::time::Instant;

use anyhow::{Result, anyhow, ensure};
use wht::{Element, Ordering, Plan};
use xtask::counting::{Counting, allocated};
use xtask::definition::{exponent, sign};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const SAMPLES: usize = 8;
/// With no allocation, the stack is all the extra memory that there is.
const STACK_BYTES: usize = 256 << 10;

/// One of -3, -1, 1 and 3. The mean is zero, so f32 holds every sum exactly.
fn input(at: usize) -> i32 {
    let mixed = (at as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 32).wrapping_mul(0xd1b5_4a32_d192_ed03) as i64 >> 61) as i32 | 1
}

fn check<T: Element>(bits: u32, ordering: Ordering, number: fn(i64) -> T) -> Result<()> {
    let len = 1_usize << bits;
    let mut data = Vec::new();
    data.try_reserve_exact(len)?;
    data.extend((0..len).map(|at| number(input(at).into())));

    let (plan, start) = (Plan::new(len, ordering)?, Instant::now());
    let (result, bytes) = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread
            .spawn_scoped(scope, || allocated(|| plan.forward(&mut data)))?
            .join()
            .map_err(|_| anyhow!("panicked"))
    })?;
    let seconds = start.elapsed().as_secs_f64();
    result?;
    ensure!(bytes == 0, "the transform allocated {bytes} bytes");

    for row in (0..SAMPLES).map(|sample| sample.wrapping_mul(0x9e37_79b9_7f4a_7c15) % len) {
        let exponent = exponent(ordering, bits, row);
        let sum = (0..len).map(|j| i64::from(sign(exponent, j) * input(j))).sum();
        ensure!(data[row] == number(sum), "output {row} is {:?}, not {:?}", data[row], number(sum));
    }
    let name = std::any::type_name::<T>();
    println!(
        "{name}, {plan}: {seconds:.1} s, no heap, a {} KiB stack, {SAMPLES} outputs right",
        STACK_BYTES >> 10
    );
    Ok(())
}

fn main() -> Result<()> {
    check(30, Ordering::Hadamard, |sum| sum as f32)?;
    check(30, Ordering::Sequency, |sum| sum as f32)?;
    check(32, Ordering::Hadamard, |sum| sum as i16)?;
    check(32, Ordering::Sequency, |sum| sum as i16)
}
