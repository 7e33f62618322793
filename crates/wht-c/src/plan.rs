//! A plan, and the functions of `wht.h` that use one.

use std::ffi::c_void;

use half::{bf16, f16};
use wht::{Element, Transform};

use crate::buffers::{byte_count, on_slices, partly_overlap};
use crate::status::{Failure, Status, guarded, invalid, non_null};

/// A transform or a rotation of rows of one length and type. Threads may share it.
pub struct Plan {
    pub(crate) map: AnyMap,
    /// The signs of a Kac rotation, which the caller may ask for.
    pub(crate) kac_signs: Option<Vec<u8>>,
}

pub(crate) enum AnyMap {
    F32(Box<dyn Transform<f32>>),
    F64(Box<dyn Transform<f64>>),
    F16(Box<dyn Transform<f16>>),
    Bf16(Box<dyn Transform<bf16>>),
    I16(Box<dyn Transform<i16>>),
    I32(Box<dyn Transform<i32>>),
    I64(Box<dyn Transform<i64>>),
}

/// Evaluates `$body` with a plan's map, whichever type that has.
macro_rules! with_map {
    ($plan:expr, $map:ident => $body:expr) => {
        with_map!($plan, $map => $body, F32 F64 F16 Bf16 I16 I32 I64)
    };
    ($plan:expr, $map:ident => $body:expr, $($type:ident)*) => {
        match &($plan).map {
            $(AnyMap::$type($map) => $body,)*
        }
    };
}

/// # Safety
/// As for [`wht_forward`], and neither pointer is null.
#[inline(always)]
unsafe fn on_rows<T: Element>(
    map: &dyn Transform<T>,
    (input, output): (*const c_void, *mut c_void),
    rows: usize,
    inverse: bool,
) -> Result<(), Failure> {
    let bytes = byte_count::<T>(rows, map.row_len())?;
    if partly_overlap(input, output, bytes) {
        return Err(invalid("the buffers partly overlap; they must be the same or apart"));
    }
    let work = |src: Option<&[T]>, dst: &mut [T]| match (src, inverse) {
        (None, false) => map.forward(dst),
        (None, true) => map.inverse(dst),
        (Some(src), false) => map.forward_into(src, dst),
        (Some(src), true) => map.inverse_into(src, dst),
    };
    // SAFETY: the buffers are equal or apart, and the caller has promised the rest.
    Ok(unsafe { on_slices(input.cast(), output.cast(), bytes / size_of::<T>(), work) }?)
}

/// # Safety
/// As for [`wht_forward_columns`], and the pointer is not null.
unsafe fn on_columns<T: Element>(
    map: &dyn Transform<T>,
    data: *mut c_void,
    columns: usize,
    inverse: bool,
) -> Result<(), Failure> {
    let (shape, data) = ([map.row_len(), columns], data.cast::<T>());
    let len = byte_count::<T>(shape[0], columns)? / size_of::<T>();
    let along = if inverse { Transform::inverse_axis } else { Transform::forward_axis };
    // SAFETY: the caller's promise is passed on.
    Ok(unsafe { on_slices(data, data, len, |_, data| along(map, data, &shape, 0)) }?)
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
        non_null(plan, "plan")?;
        // An empty `std::vector` has a null pointer.
        if rows == 0 {
            return Ok(());
        }
        non_null(input, "input").and(non_null(output, "output"))?;
        // SAFETY: none of them is null, and the caller has promised the rest.
        unsafe { with_map!(*plan, map => on_rows(&**map, (input, output), rows, inverse)) }
    })
}

/// Transforms `rows` rows that lie back to back, at any alignment. With `input == output` it
/// works in place. With no rows, both may be null.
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

/// # Safety
/// As for [`wht_forward_columns`].
unsafe fn run_on_columns(
    plan: *const Plan,
    data: *mut c_void,
    columns: usize,
    inverse: bool,
) -> Status {
    guarded(|| {
        non_null(plan, "plan")?;
        if columns == 0 {
            return Ok(());
        }
        non_null(data, "data")?;
        // SAFETY: neither is null, and the caller has promised the rest.
        unsafe { with_map!(*plan, map => on_columns(&**map, data, columns, inverse)) }
    })
}

/// Transforms each column of a row-major matrix in place, at any alignment. The matrix has as many
/// rows as the plan's length.
///
/// # Safety
/// Each pointer is null or valid, and no other thread uses `data` meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_forward_columns(
    plan: *const Plan,
    data: *mut c_void,
    columns: usize,
) -> Status {
    // SAFETY: the caller's promises are passed on.
    unsafe { run_on_columns(plan, data, columns, false) }
}

/// Undoes `wht_forward_columns`.
///
/// # Safety
/// As for `wht_forward_columns`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_inverse_columns(
    plan: *const Plan,
    data: *mut c_void,
    columns: usize,
) -> Status {
    // SAFETY: the caller's promises are passed on.
    unsafe { run_on_columns(plan, data, columns, true) }
}

/// Frees a plan. A null pointer is ignored.
///
/// # Safety
/// The plan is not in use, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_plan_free(plan: *mut Plan) {
    if !plan.is_null() {
        // SAFETY: it was made from a box.
        drop(unsafe { Box::from_raw(plan) });
    }
}
