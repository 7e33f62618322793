//! What a call returns, and its message.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use wht::Error;
use wht::algebra::AlgebraError;

/// What a call returns. After any but `WHT_STATUS_OK`, it has changed nothing.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum Status {
    Ok = 0,
    /// A null pointer, an unknown value, a wrong length or scale, or buffers that partly overlap.
    InvalidArgument = 1,
    /// An integer result does not fit its type.
    Overflow = 2,
    /// A division of integers is not exact.
    Inexact = 3,
    OutOfMemory = 4,
    /// A bug in the library. The output may have been changed.
    Internal = 5,
}

pub struct Failure(Status, String);

pub fn invalid(message: impl Into<String>) -> Failure {
    Failure(Status::InvalidArgument, message.into())
}

pub fn non_null<T>(pointer: *const T, name: &str) -> Result<(), Failure> {
    if pointer.is_null() { Err(invalid(format!("`{name}` is a null pointer"))) } else { Ok(()) }
}

impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        // Some of the library's advice names its Rust items.
        match error {
            Error::Overflow { .. } => Self(Status::Overflow, error.to_string()),
            Error::OutOfMemory { .. } => Self(Status::OutOfMemory, error.to_string()),
            Error::Inexact { divisor } => Self(
                Status::Inexact,
                format!("a result is no multiple of {divisor}; WHT_NORM_NONE does not divide"),
            ),
            Error::IntegerScale { scale } => {
                invalid(format!("integers cannot be scaled by {scale}"))
            }
            Error::NotPowerOfTwo { len } => invalid(format!("length {len} is not a power of two")),
            Error::OddWidth { dim } => {
                invalid(format!("the width {dim} is odd; only wht_rotation_new takes an odd one"))
            }
            Error::Algebra(AlgebraError::NoHadamardMatrix { order }) => invalid(format!(
                "this library has no Hadamard matrix of order {order}; if there is one, pass it as `matrix`, and else use wht_rotation_new"
            )),
            other => invalid(other.to_string()),
        }
    }
}

thread_local!(static MESSAGE: RefCell<CString> = RefCell::default());

/// Runs a call, and keeps a failure's message. No panic gets past it.
#[inline(always)]
pub fn guarded(call: impl FnOnce() -> Result<(), Failure>) -> Status {
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => Status::Ok,
        Ok(Err(failure)) => keep(failure),
        Err(_) => keep(Failure(Status::Internal, "wht has a bug; please report it".into())),
    }
}

#[cold]
fn keep(Failure(status, message): Failure) -> Status {
    // A thread that is exiting has no place for a message any more.
    let _ = MESSAGE.try_with(|slot| slot.replace(CString::new(message).unwrap_or_default()));
    status
}

/// The message of the last call on this thread that failed, or "". It is valid until the next
/// such call or the end of the thread.
#[unsafe(no_mangle)]
pub extern "C" fn wht_last_error() -> *const c_char {
    MESSAGE.try_with(|slot| slot.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
