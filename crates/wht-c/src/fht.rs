//! The functions of `fht.h`.

use std::ffi::c_int;
use std::sync::OnceLock;

use wht::{Element, Ordering, Plan};

use crate::buffers::{byte_count, on_slices, partly_overlap};
use crate::status::{Status, guarded, invalid, non_null};

/// A plan for each `log_n`, built at its first use.
type Plans<T> = [OnceLock<Plan<T>>; 31];

static FLOATS: Plans<f32> = [const { OnceLock::new() }; _];
static DOUBLES: Plans<f64> = [const { OnceLock::new() }; _];

/// # Safety
/// Each pointer is null or points to `2^log_n` elements that nothing else uses meanwhile.
#[inline(always)]
unsafe fn in_place<T: Element>(plans: &Plans<T>, data: *mut T, log_n: c_int) -> c_int {
    // On 16 numbers, the general case's frame and checks take as long as the sums.
    match plans.get(log_n as usize).and_then(OnceLock::get) {
        Some(plan) if !data.is_null() && data.is_aligned() => {
            // SAFETY: it is aligned, a plan exists only for a size that fits, and the caller has
            // promised the rest.
            let row = unsafe { std::slice::from_raw_parts_mut(data, 1 << log_n) };
            code(guarded(|| Ok(plan.forward(row)?)))
        }
        // SAFETY: the caller's promise is passed on.
        _ => unsafe { transform(plans, data, data, log_n) },
    }
}

/// # Safety
/// As for [`in_place`].
#[inline(never)]
unsafe fn transform<T: Element>(
    plans: &Plans<T>,
    mut input: *const T,
    output: *mut T,
    log_n: c_int,
) -> c_int {
    code(guarded(|| {
        let out_of_range = || invalid(format!("log_n is {log_n}, but must be from 0 to 30"));
        let plan = plans.get(log_n as usize).ok_or_else(out_of_range)?;
        let bytes = byte_count::<T>(1, 1 << log_n)?;
        non_null(input, "input").and(non_null(output, "output"))?;
        if partly_overlap(input, output, bytes) {
            // SAFETY: both have so many bytes, and this copy allows an overlap.
            unsafe { output.cast::<u8>().copy_from(input.cast(), bytes) };
            input = output;
        }
        let plan =
            plan.get_or_init(|| Plan::new(1 << log_n, Ordering::Hadamard).expect("a power of two"));
        let work = |src: Option<&[T]>, dst: &mut [T]| match src {
            Some(src) => plan.forward_into(src, dst),
            None => plan.forward(dst),
        };
        // SAFETY: the buffers are now equal or apart, and the caller has promised the rest.
        Ok(unsafe { on_slices(input, output, 1 << log_n, work) }?)
    }))
}

#[inline(always)]
fn code(status: Status) -> c_int {
    c_int::from(!matches!(status, Status::Ok))
}

macro_rules! functions {
    ($($in_place:ident, $out_of_place:ident: $type:ty, $plans:ident;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $in_place(buf: *mut $type, log_n: c_int) -> c_int {
            // SAFETY: the header asks the same of the caller.
            unsafe { in_place(&$plans, buf, log_n) }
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
