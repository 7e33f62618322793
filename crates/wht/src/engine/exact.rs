//! Integer transforms that are exact or change nothing.
//!
//! A value after any stage is an average of the outputs, with signs. So if the outputs fit the
//! type, or are all multiples of N, the same holds on the way, and each stage can be judged alone.
//! The stages run on the wrapping kernels, as many at a time as the values have bits to spare.
//! A stage that halves its results undoes one that does not, and the other way round. That is how
//! an error restores the data.

use core::ops::{BitOr, BitXor, Shr};

use wht_algebra::Ordering;
use wht_algebra::internal::{Direction, RowOrder};

use super::columns::with_layout;
use super::{Arithmetic, Job, Layout};
use crate::Error;
use crate::kernel::Signs;
use crate::simd::{Lane, Real};

pub trait ExactInteger:
    Lane<Real = Self>
    + Real
    + Into<i128>
    + TryFrom<i128>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shr<u32, Output = Self>
{
    const WIDTH: u32 = 8 * size_of::<Self>() as u32;
}

impl ExactInteger for i16 {}
impl ExactInteger for i32 {}
impl ExactInteger for i64 {}

/// Runs any job on integers.
#[inline]
pub(super) fn transform<T: ExactInteger>(
    layout: &dyn Layout<T>,
    job: &Job<T>,
    src: Option<&[T]>,
    data: &mut [T],
) -> Result<(), Error> {
    if job.arithmetic == Arithmetic::Unscaled {
        layout.transform(job, src, data);
        return Ok(());
    }
    assert!(src.is_none(), "a destination could not be restored");
    exactly(layout, job, data)
}

fn exactly<T: ExactInteger>(
    layout: &dyn Layout<T>,
    job: &Job<T>,
    data: &mut [T],
) -> Result<(), Error> {
    let (bits, count, divides) =
        (job.order.bits(), layout.count(), job.arithmetic == Arithmetic::Divided);
    let overflow = Error::Overflow { bits: T::WIDTH };
    let failure = if divides { Error::Inexact { divisor: 1 << bits } } else { overflow };
    if spare_bits(data) >= bits.max(1) {
        let wrapping = Job { arithmetic: Arithmetic::Unscaled, ..*job };
        layout.transform(&wrapping, None, data);
        if divides && !divide(data, bits) {
            let back = Job { direction: job.direction.opposite(), recipe: None, ..wrapping };
            layout.transform(&back, None, data);
            divide(data, bits);
            return Err(failure);
        }
        return Ok(());
    }

    let signs = job.signs;
    // A phase that fails has changed nothing, and one that succeeded can be taken back.
    let phase = |phase, direction, data: &mut [T]| match phase {
        Phase::Signs if signs.is_some_and(|signs| flips_the_minimum(signs, data, count)) => {
            Err(overflow)
        }
        Phase::Signs => {
            layout.flip(signs, data);
            Ok(())
        }
        Phase::Stages => {
            let is_halving = divides == (direction == job.direction);
            exact_stages(job, bits, count, is_halving, data).then_some(()).ok_or(failure)
        }
        Phase::Order => {
            layout.permute(job.order, direction, data);
            Ok(())
        }
    };
    let phases = match job.direction {
        Direction::Forward => [Phase::Signs, Phase::Stages, Phase::Order],
        Direction::Inverse => [Phase::Order, Phase::Stages, Phase::Signs],
    };
    for (done, &next) in phases.iter().enumerate() {
        if let Err(error) = phase(next, job.direction, data) {
            for &taken in phases[..done].iter().rev() {
                phase(taken, job.direction.opposite(), data)?;
            }
            return Err(error);
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
enum Phase {
    Signs,
    Stages,
    Order,
}

/// All stages in Hadamard order, each halved or not. `false` leaves the data as it was.
fn exact_stages<T: ExactInteger>(
    job: &Job<T>,
    bits: u32,
    count: usize,
    is_halving: bool,
    data: &mut [T],
) -> bool {
    let mut done = 0;
    while done < bits {
        let stages = spare_bits(data).min(bits - done);
        let wrapping = |data: &mut [T]| wrapping_stages(job, stages, count << done, data);
        let is_exact = if stages == 0 {
            wide_stage(count << done, is_halving, data)
        } else {
            wrapping(data);
            !is_halving || divide(data, stages) || {
                wrapping(data);
                divide(data, stages);
                false
            }
        };
        if !is_exact {
            exact_stages(job, done, count, !is_halving, data);
            return false;
        }
        done += stages.max(1);
    }
    true
}

fn wrapping_stages<T: ExactInteger>(job: &Job<T>, bits: u32, count: usize, data: &mut [T]) {
    let order = RowOrder::new(Ordering::Hadamard, 1 << bits).expect("a power of two");
    let job = &Job {
        parallel: job.parallel,
        ..Job::new(job.backend, &order, Direction::Forward, Arithmetic::Unscaled)
    };
    with_layout(job, count, |layout| layout.transform(job, None, data));
}

/// One stage in wide arithmetic, for values with no bit to spare.
fn wide_stage<T: ExactInteger>(distance: usize, is_halving: bool, data: &mut [T]) -> bool {
    let butterfly = |a: T, b: T| {
        let (sum, difference) = (a.into() + b.into(), a.into() - b.into());
        let narrow = |wide: i128| T::try_from(wide >> u32::from(is_halving)).ok();
        narrow(sum).zip(narrow(difference)).filter(|_| !is_halving || sum % 2 == 0)
    };
    for is_trial in [true, false] {
        for block in data.chunks_exact_mut(2 * distance) {
            let (lefts, rights) = block.split_at_mut(distance);
            for (a, b) in lefts.iter_mut().zip(rights) {
                match butterfly(*a, *b) {
                    None => return false,
                    Some(_) if is_trial => {}
                    Some(results) => (*a, *b) = results,
                }
            }
        }
    }
    true
}

/// How many stages cannot overflow, whatever the signs.
fn spare_bits<T: ExactInteger>(data: &[T]) -> u32 {
    let magnitude = |x: T| {
        let sign = x >> (T::WIDTH - 1);
        (x ^ sign).difference(sign)
    };
    let magnitudes: i128 = data.iter().fold(T::default(), |all, &x| all | magnitude(x)).into();
    // The magnitude of the minimum wraps to a negative number, which has no leading zeros.
    magnitudes.leading_zeros().saturating_sub(i128::BITS - T::WIDTH + 1)
}

/// Divides by `2^bits`, if every value is a multiple of it.
fn divide<T: ExactInteger>(data: &mut [T], bits: u32) -> bool {
    let all: i128 = data.iter().fold(T::default(), |all, &x| all | x).into();
    let is_exact = all.trailing_zeros() >= bits;
    if is_exact {
        data.iter_mut().for_each(|x| *x = *x >> bits);
    }
    is_exact
}

fn flips_the_minimum<T: ExactInteger>(signs: Signs, data: &[T], count: usize) -> bool {
    let is_minimum = |&x: &T| x.into() == -1_i128 << (T::WIDTH - 1);
    data.iter().enumerate().any(|(at, x)| is_minimum(x) && signs.is_flipped(at / count))
}
