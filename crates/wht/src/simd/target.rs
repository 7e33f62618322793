//! An instruction set as a type, which is what the kernels are compiled for.

use super::half::Groups;
use super::{Backend, Isa, Lane, Packed, Single, Vector};

/// An instruction set, as the vector type that it has for each lane type.
pub trait Target: Groups + Sync + Sized + 'static {
    type Vector<T: Lane>: Vector<Lane = T>;

    /// A row of floats up to this size has a kernel of its own, whose strides are constants.
    /// Every user compiles and links those of all levels, so a rare level has 0.
    const SHORT_ROW_BYTES: usize;
    /// Whether it has the kernels that only save time. A rare level does without them.
    const HAS_OPTIONAL_KERNELS: bool = Self::SHORT_ROW_BYTES > 0;

    /// The target of a backend that is known to have this type.
    fn of(backend: Backend) -> Self;
    fn isa<T: Lane>(&self) -> <Self::Vector<T> as Vector>::Isa;
}

/// A trait object that every [`Target`] can become.
pub trait Erased {
    fn erase<A: Target>(target: &A) -> &Self;
}

impl<I: Isa> Target for I {
    type Vector<T: Lane> = Packed<I, T>;

    const SHORT_ROW_BYTES: usize = I::SHAPE.short_row_bytes;

    #[cfg_attr(optimised, inline(always))]
    fn of(backend: Backend) -> Self {
        backend.token().expect("a kernel runs on the backend that it was chosen for")
    }
    #[cfg_attr(optimised, inline(always))]
    fn isa<T: Lane>(&self) -> I {
        *self
    }
}

/// The level without vectors.
pub struct Scalar;

impl Groups for Scalar {}

impl Target for Scalar {
    type Vector<T: Lane> = Single<T>;

    const SHORT_ROW_BYTES: usize = 0;

    #[cfg_attr(optimised, inline(always))]
    fn of(_: Backend) -> Self {
        Self
    }
    #[cfg_attr(optimised, inline(always))]
    fn isa<T: Lane>(&self) {}
}
