//! The functions of `wht.h`.

use std::ffi::c_void;

use half::{bf16, f16};
use wht::{Element, Float, KacRotation, Rotation};

use crate::buffers::{on_slices, partly_overlap};
use crate::options::{Options, Type};
use crate::status::{Failure, Status, guarded, invalid, non_null};

/// A transform or a rotation of rows of one length and type. Threads may share it.
pub struct Plan(Box<dyn RowMap>);

trait RowMap: Send + Sync {
    /// # Safety
    /// As for [`wht_forward`], and neither pointer is null.
    unsafe fn run(
        &self,
        input: *const c_void,
        output: *mut c_void,
        rows: usize,
        inverse: bool,
    ) -> Result<(), Failure>;

    fn signs(&self) -> Option<&[u8]>;
}

/// The size of so many rows, if a buffer can have it.
pub fn byte_count<T>(rows: usize, len: usize) -> Result<usize, Failure> {
    let bytes = rows.checked_mul(len).and_then(|count| count.checked_mul(size_of::<T>()));
    let too_large = || invalid(format!("the size of {rows} rows of {len} elements overflows"));
    bytes.filter(|&bytes| bytes <= isize::MAX as usize).ok_or_else(too_large)
}

macro_rules! row_maps {
    ($($map:ty: $bound:ident, $signs:expr;)*) => {$(
        impl<T: $bound> RowMap for $map {
            unsafe fn run(&self, input: *const c_void, output: *mut c_void, rows: usize, inverse: bool) -> Result<(), Failure> {
                if partly_overlap(input, output, byte_count::<T>(rows, self.row_len())?) {
                    return Err(invalid("the buffers partly overlap; they must be the same or apart"));
                }
                let work = |src: Option<&[T]>, dst: &mut [T]| match (src, inverse) {
                    (None, false) => self.forward(dst),
                    (None, true) => self.inverse(dst),
                    (Some(src), false) => self.forward_into(src, dst),
                    (Some(src), true) => self.inverse_into(src, dst),
                };
                // SAFETY: the buffers are equal or apart, and the caller has promised the rest.
                Ok(unsafe { on_slices(input.cast(), output.cast(), rows * self.row_len(), work) }?)
            }

            fn signs(&self) -> Option<&[u8]> {
                $signs(self)
            }
        }
    )*};
}

row_maps! {
    wht::Plan<T>: Element, |_| None;
    Rotation<T>: Float, |_| None;
    KacRotation<T>: Float, |rotation| Some(KacRotation::signs(rotation));
}

/// The plan that `$new` builds with `$T` set to the element type, if that is one of the listed.
macro_rules! boxed {
    ($type:expr, $T:ident in [$($variant:ident: $element:ty),*] => $new:expr) => {
        match Type::of($type)? {
            $(Type::$variant => {
                type $T = $element;
                Ok(Plan(Box::new($new?)))
            })*
            #[allow(unreachable_patterns, reason = "a plan takes every type")]
            _ => Err(invalid("a rotation needs a float type")),
        }
    };
    ($type:expr, $T:ident => $new:expr) => {
        boxed!($type, $T in [F32: f32, F64: f64, F16: f16, Bf16: bf16] => $new)
    };
}

/// # Safety
/// `plan` is null or can be written.
unsafe fn create(plan: *mut *mut Plan, new: impl FnOnce() -> Result<Plan, Failure>) -> Status {
    guarded(|| {
        non_null(plan, "plan")?;
        let created = Box::into_raw(Box::new(new()?));
        // SAFETY: it is not null.
        unsafe { plan.write(created) };
        Ok(())
    })
}

/// Makes the transform of rows of `len` elements, a power of two. `type` is a `wht_type`.
///
/// # Safety
/// `options` is null, for the defaults, or points to options whose own pointers are valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_plan_new(
    r#type: u32,
    len: usize,
    options: *const Options,
    plan: *mut *mut Plan,
) -> Status {
    // SAFETY: the caller's promises are passed on, and all zeros are valid options.
    unsafe {
        let options = options.as_ref().copied().unwrap_or(std::mem::zeroed());
        create(plan, || {
            boxed!(r#type, T in [F32: f32, F64: f64, F16: f16, Bf16: bf16, I16: i16, I32: i32, I64: i64]
                => options.plan::<T>(len))
        })
    }
}

/// Makes the random rotation of any width from 1 to 2^28 that `seed` selects, for a float type.
///
/// # Safety
/// `plan` is null or can be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_rotation_new(
    r#type: u32,
    dim: usize,
    seed: u64,
    plan: *mut *mut Plan,
) -> Status {
    // SAFETY: the caller's promise is passed on.
    unsafe { create(plan, || boxed!(r#type, T => Rotation::<T>::new(dim, seed))) }
}

/// Makes the rotation of RaBitQ-Library and Lance, for an even width, with signs from a seed.
///
/// # Safety
/// `plan` is null or can be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_kac_rotation_new(
    r#type: u32,
    dim: usize,
    seed: u64,
    plan: *mut *mut Plan,
) -> Status {
    // SAFETY: the caller's promise is passed on.
    unsafe { create(plan, || boxed!(r#type, T => KacRotation::<T>::new(dim, seed))) }
}

/// The same from stored signs, which it copies: four runs of `(dim + 7) / 8` bytes.
///
/// # Safety
/// `signs` is null or points to `signs_len` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_kac_rotation_with_signs(
    r#type: u32,
    dim: usize,
    signs: *const u8,
    signs_len: usize,
    plan: *mut *mut Plan,
) -> Status {
    // SAFETY: the caller's promises are passed on, and the slice is checked before it is made.
    unsafe {
        create(plan, || {
            non_null(signs, "signs")?;
            let signs = std::slice::from_raw_parts(signs, byte_count::<u8>(1, signs_len)?);
            boxed!(r#type, T => KacRotation::<T>::with_signs(dim, signs))
        })
    }
}

/// Gives the signs of such a rotation, to store. They live as long as the plan.
///
/// # Safety
/// Each pointer is null or valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_kac_rotation_signs(
    plan: *const Plan,
    signs: *mut *const u8,
    signs_len: *mut usize,
) -> Status {
    guarded(|| {
        non_null(plan, "plan")
            .and(non_null(signs, "signs"))
            .and(non_null(signs_len, "signs_len"))?;
        // SAFETY: none of them is null.
        unsafe {
            let own = (*plan).0.signs().ok_or_else(|| invalid("the plan is no Kac rotation"))?;
            (*signs, *signs_len) = (own.as_ptr(), own.len());
        }
        Ok(())
    })
}

/// # Safety
/// As for [`wht_forward`].
#[inline]
unsafe fn run(
    plan: *const Plan,
    input: *const c_void,
    output: *mut c_void,
    rows: usize,
    inverse: bool,
) -> Status {
    guarded(|| {
        non_null(plan, "plan").and(non_null(input, "input")).and(non_null(output, "output"))?;
        // SAFETY: none of them is null, and the caller has promised the rest.
        unsafe { (*plan).0.run(input, output, rows, inverse) }
    })
}

/// Transforms `rows` rows that lie back to back, at any alignment. With `input == output` it
/// works in place.
///
/// # Safety
/// Each pointer is null or valid, and no other thread uses `output` or writes `input` meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_forward(
    plan: *const Plan,
    input: *const c_void,
    output: *mut c_void,
    rows: usize,
) -> Status {
    // SAFETY: the caller's promises are passed on.
    unsafe { run(plan, input, output, rows, false) }
}

/// Undoes `wht_forward`.
///
/// # Safety
/// As for `wht_forward`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_inverse(
    plan: *const Plan,
    input: *const c_void,
    output: *mut c_void,
    rows: usize,
) -> Status {
    // SAFETY: the caller's promises are passed on.
    unsafe { run(plan, input, output, rows, true) }
}

/// Frees a plan. A null pointer is ignored.
///
/// # Safety
/// The plan is not in use, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_plan_free(plan: *mut Plan) {
    if !plan.is_null() {
        // SAFETY: `create` made it from a box.
        drop(unsafe { Box::from_raw(plan) });
    }
}
