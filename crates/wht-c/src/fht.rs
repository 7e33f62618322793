//! The functions of `fht.h`.

use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

use wht::{Element, Ordering, Plan};

use crate::buffers::{on_slices, partly_overlap};

/// A plan for each `log_n`, built at its first use.
type Plans<T> = [OnceLock<Plan<T>>; 31];

static FLOATS: Plans<f32> = [const { OnceLock::new() }; _];
static DOUBLES: Plans<f64> = [const { OnceLock::new() }; _];

/// # Safety
/// Each pointer is null or points to `2^log_n` elements that nothing else uses meanwhile.
#[inline(always)]
unsafe fn transform<T: Element>(
    plans: &Plans<T>,
    mut input: *const T,
    output: *mut T,
    log_n: c_int,
) -> c_int {
    let Some(plan) = plans.get(log_n as usize) else { return 1 };
    let Some(bytes) =
        size_of::<T>().checked_mul(1 << log_n).filter(|&bytes| bytes <= isize::MAX as usize)
    else {
        return 1;
    };
    if input.is_null() || output.is_null() {
        return 1;
    }
    if partly_overlap(input, output, bytes) {
        // SAFETY: both have so many bytes, and this copy allows an overlap.
        unsafe { output.cast::<u8>().copy_from(input.cast(), bytes) };
        input = output;
    }
    let run = || {
        let plan =
            plan.get_or_init(|| Plan::new(1 << log_n, Ordering::Hadamard).expect("a power of two"));
        // SAFETY: the buffers are now equal or apart, and the caller has promised the rest.
        unsafe {
            on_slices(input, output, 1 << log_n, |src, dst| match src {
                Some(src) => plan.forward_into(src, dst),
                None => plan.forward(dst),
            })
        }
        .is_ok()
    };
    c_int::from(!catch_unwind(AssertUnwindSafe(run)).unwrap_or(false))
}

macro_rules! functions {
    ($($in_place:ident, $out_of_place:ident: $type:ty, $plans:ident;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $in_place(buf: *mut $type, log_n: c_int) -> c_int {
            // SAFETY: the header asks the same of the caller.
            unsafe { transform(&$plans, buf, buf, log_n) }
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $out_of_place(input: *mut $type, output: *mut $type, log_n: c_int) -> c_int {
            // SAFETY: the header asks the same of the caller.
            unsafe { transform(&$plans, input, output, log_n) }
        }
    )*};
}

functions! {
    fht_float, fht_float_oop: f32, FLOATS;
    fht_double, fht_double_oop: f64, DOUBLES;
}
