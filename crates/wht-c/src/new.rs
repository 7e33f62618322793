//! The functions of `wht.h` that make a plan.

use half::{bf16, f16};
use wht::algebra::Matrix;
use wht::{BlockRotation, Error, KacRotation, KroneckerPlan, Rotation};

use crate::buffers::byte_count;
use crate::options::{Norm, Options, Type};
use crate::plan::{AnyMap, Plan};
use crate::status::{Failure, Status, guarded, invalid, non_null};

/// That of the rotations. The signs of a wider one are not read.
const MAX_WIDTH: usize = 1 << 28;
/// That of `KroneckerPlan`. A larger matrix is refused before it is read.
const MAX_ORDER: usize = 1024;

/// The plan that `$new` builds with `$T` set to the element type, if that is one of the listed.
macro_rules! boxed {
    ($type:expr, $T:ident in [$($variant:ident: $element:ty),*] => $new:expr) => {
        match Type::of($type)? {
            $(Type::$variant => {
                type $T = $element;
                Ok::<_, Failure>(Plan { map: AnyMap::$variant(Box::new($new?)), kac_signs: None })
            })*
            #[allow(unreachable_patterns, reason = "a plan takes every type")]
            _ => Err(invalid("a rotation or a Kronecker length needs a float type")),
        }
    };
    ($type:expr, $T:ident => $new:expr) => {
        boxed!($type, $T in [F32: f32, F64: f64, F16: f16, Bf16: bf16] => $new)
    };
}

/// The items in a vector, or an error where `collect` would abort.
fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let (mut all, bytes) = (Vec::new(), items.len() as u128 * size_of::<T>() as u128);
    all.try_reserve_exact(items.len()).map_err(|_| Error::OutOfMemory { bytes })?;
    all.extend(items);
    Ok(all)
}

fn kac_plan(r#type: u32, dim: usize, unpadded: usize, signs: &[u8]) -> Result<Plan, Failure> {
    let plan = boxed!(r#type, T => KacRotation::<T>::with_signs(dim, signs)?.unpadded(unpadded))?;
    Ok(Plan { kac_signs: Some(collected(signs.iter().copied())?), ..plan })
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
    let new = || kac_plan(r#type, dim, dim, KacRotation::<f32>::new(dim, seed)?.signs());
    // SAFETY: the caller's promise is passed on.
    unsafe { create(plan, new) }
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
    // SAFETY: the caller's promises are passed on.
    unsafe { wht_kac_rotation_padded(r#type, dim, dim, signs, signs_len, plan) }
}

/// The same for vectors of width `unpadded` that are padded with zeros to `dim`, as those of
/// RaBitQ-Library are. `unpadded` is from half of `dim` to all of it, and rows are `dim` wide.
///
/// # Safety
/// `signs` is null or points to `signs_len` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_kac_rotation_padded(
    r#type: u32,
    dim: usize,
    unpadded: usize,
    signs: *const u8,
    signs_len: usize,
    plan: *mut *mut Plan,
) -> Status {
    // SAFETY: the caller's promises are passed on, and the slice is checked before it is made.
    unsafe {
        create(plan, || {
            non_null(signs, "signs")?;
            let signs = std::slice::from_raw_parts(signs, byte_count::<u8>(1, signs_len)?);
            kac_plan(r#type, dim, unpadded, signs)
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
            let own =
                (*plan).kac_signs.as_ref().ok_or_else(|| invalid("the plan is no Kac rotation"))?;
            (*signs, *signs_len) = (own.as_ptr(), own.len());
        }
        Ok(())
    })
}

/// Makes the randomised Hadamard transform of quantisers, for a float type. It negates element `i`
/// of a row if bit `i % 8` of byte `i / 8` of `signs` is set, and then gives each `block` elements
/// the orthonormal transform. `block` is a power of two that divides `dim`. The signs are copied,
/// and null negates nothing.
///
/// # Safety
/// `signs` is null or points to `(dim + 7) / 8` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_block_rotation_new(
    r#type: u32,
    dim: usize,
    block: usize,
    signs: *const u8,
    plan: *mut *mut Plan,
) -> Status {
    let new = || {
        if dim > MAX_WIDTH {
            return Err(invalid(format!("the width is {dim}, but must be from 1 to {MAX_WIDTH}")));
        }
        // SAFETY: there is a bit for each element.
        let flip =
            |at: usize| !signs.is_null() && unsafe { *signs.add(at / 8) } >> (at % 8) & 1 == 1;
        let flips = collected((0..dim).map(flip))?;
        boxed!(r#type, T => BlockRotation::<T>::with_signs(block, &flips))
    };
    // SAFETY: the caller's promise is passed on.
    unsafe { create(plan, new) }
}

/// Makes the transform of rows of `len = order * 2^k` by the Kronecker product of a Hadamard matrix
/// and Sylvester's, for a float type. `norm` is a `wht_norm`. The matrix is row-major, and is
/// checked and copied. With a null `matrix` and an `order` of 0, the library chooses its own.
///
/// # Safety
/// `matrix` is null or points to `order * order` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wht_kronecker_new(
    r#type: u32,
    len: usize,
    norm: u32,
    matrix: *const i8,
    order: usize,
    plan: *mut *mut Plan,
) -> Status {
    let new = || {
        let norm = Norm::of(norm)?;
        if matrix.is_null() && order == 0 {
            return boxed!(r#type, T => KroneckerPlan::<T>::new(len, norm));
        }
        non_null(matrix, "matrix")?;
        if !(1..=MAX_ORDER).contains(&order) {
            return Err(invalid(format!(
                "the matrix's order is {order}, but must be from 1 to {MAX_ORDER}"
            )));
        }
        // SAFETY: it is not null, and has so many entries.
        let entries = unsafe { std::slice::from_raw_parts(matrix, order * order) };
        let entries = collected(entries.iter().map(|&entry| i32::from(entry)))?;
        let matrix = Matrix::new([order; 2], entries).map_err(Error::from)?;
        boxed!(r#type, T => KroneckerPlan::<T>::with_matrix(len, matrix, norm))
    };
    // SAFETY: the caller's promise is passed on.
    unsafe { create(plan, new) }
}
