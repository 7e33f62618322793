//! A plan, and the functions of `wht.h` that use one.

use std::ffi::c_void;

use wht::{Element, Float, KacRotation, KroneckerPlan, Rotation};

use crate::buffers::{byte_count, on_slices, partly_overlap};
use crate::status::{Failure, Status, guarded, invalid, non_null};

/// A transform or a rotation of rows of one length and type. Threads may share it.
pub struct Plan(pub(crate) Box<dyn RowMap>);

pub(crate) trait RowMap: Send + Sync {
    /// # Safety
    /// As for [`wht_forward`], and neither pointer is null.
    unsafe fn run(
        &self,
        input: *const c_void,
        output: *mut c_void,
        rows: usize,
        inverse: bool,
    ) -> Result<(), Failure>;

    fn signs(&self) -> Option<&[u8]> {
        None
    }

    /// # Safety
    /// As for [`wht_forward_columns`], and the pointer is not null.
    unsafe fn run_on_columns(
        &self,
        _data: *mut c_void,
        _columns: usize,
        _inverse: bool,
    ) -> Result<(), Failure> {
        Err(invalid(
            "only a plan from wht_plan_new transforms columns; a rotation or a Kronecker length takes rows",
        ))
    }
}

macro_rules! row_maps {
    ($($map:ty: $bound:ident { $($own:item)* })*) => {$(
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

            $($own)*
        }
    )*};
}

row_maps! {
    wht::Plan<T>: Element {
        unsafe fn run_on_columns(&self, data: *mut c_void, columns: usize, inverse: bool) -> Result<(), Failure> {
            let (shape, data) = ([self.row_len(), columns], data.cast::<T>());
            let len = byte_count::<T>(shape[0], columns)? / size_of::<T>();
            let along = if inverse { Self::inverse_axis } else { Self::forward_axis };
            // SAFETY: the caller's promise is passed on.
            Ok(unsafe { on_slices(data, data, len, |_, data| along(self, data, &shape, 0)) }?)
        }
    }
    KacRotation<T>: Float {
        fn signs(&self) -> Option<&[u8]> {
            Some(KacRotation::signs(self))
        }
    }
    Rotation<T>: Float {}
    KroneckerPlan<T>: Float {}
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
        unsafe { (*plan).0.run_on_columns(data, columns, inverse) }
    })
}

/// Transforms each column of a row-major matrix in place, at any alignment. The matrix has as many
/// rows as the plan's length. The plan must be one from `wht_plan_new`.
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
