//! The choices for a plan, as C gives them.

use wht::{BitMatrix, Element, Error};

use crate::buffers::byte_count;
use crate::status::{Failure, invalid, non_null};

/// The type of an element. Half floats are passed as `uint16_t`, and computed in `float`.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum Type {
    F32 = 0,
    F64 = 1,
    I16 = 2,
    I32 = 3,
    I64 = 4,
    F16 = 5,
    Bf16 = 6,
}

/// The order of the outputs.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum Ordering {
    Hadamard = 0,
    Sequency = 1,
    Paley = 2,
    Kaczmarz = 3,
    /// Given by `masks`.
    Linear = 4,
}

/// Which direction divides by the length: the inverse, both by its root, the forward one, or none.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum Norm {
    Backward = 0,
    Ortho = 1,
    Forward = 2,
    None = 3,
}

/// The choices for a plan. All zeros are the defaults. The plan copies what they point to.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Options {
    /// A `wht_ordering`.
    pub ordering: u32,
    /// A `wht_norm`.
    pub norm: u32,
    /// Unless it is 0, it replaces the norm: the forward transform multiplies by it, and the
    /// inverse by `1 / (scale * len)`.
    pub scale: f64,
    /// For a linear ordering, `log2(len)` masks: mask `r` is the Hadamard index of output `2^r`.
    pub masks: *const u32,
    /// Null, or `(len + 7) / 8` bytes: input `i` is negated first if bit `i % 8` of byte `i / 8`
    /// is set.
    pub signs: *const u8,
    /// If it is not 0, integers give `WHT_STATUS_OVERFLOW` where they would wrap.
    pub checked: u32,
}

/// The choice that has this value.
pub fn chosen<T: Copy>(name: &str, value: u32, choices: &[T]) -> Result<T, Failure> {
    let unknown = || invalid(format!("{value} is no {name}; it must be below {}", choices.len()));
    choices.get(value as usize).copied().ok_or_else(unknown)
}

impl Type {
    pub fn of(value: u32) -> Result<Self, Failure> {
        use Type::*;
        chosen("wht_type", value, &[F32, F64, I16, I32, I64, F16, Bf16])
    }
}

impl Norm {
    pub fn of(value: u32) -> Result<wht::Norm, Failure> {
        Ok(
            match chosen(
                "wht_norm",
                value,
                &[Norm::Backward, Norm::Ortho, Norm::Forward, Norm::None],
            )? {
                Norm::Backward => wht::Norm::Backward,
                Norm::Ortho => wht::Norm::Ortho,
                Norm::Forward => wht::Norm::Forward,
                Norm::None => wht::Norm::None,
            },
        )
    }
}

impl Options {
    /// # Safety
    /// The pointers are as their fields say.
    pub unsafe fn plan<T: Element>(&self, len: usize) -> Result<wht::Plan<T>, Failure> {
        if !len.is_power_of_two() {
            return Err(Error::NotPowerOfTwo { len }.into());
        }
        byte_count::<T>(1, len)?;
        let orderings = [
            Ordering::Hadamard,
            Ordering::Sequency,
            Ordering::Paley,
            Ordering::Kaczmarz,
            Ordering::Linear,
        ];
        let ordering = match chosen("wht_ordering", self.ordering, &orderings)? {
            Ordering::Hadamard => wht::Ordering::Hadamard,
            Ordering::Sequency => wht::Ordering::Sequency,
            Ordering::Paley => wht::Ordering::Paley,
            Ordering::Kaczmarz => wht::Ordering::Kaczmarz,
            Ordering::Linear => {
                non_null(self.masks, "masks")?;
                // SAFETY: there is a mask for each bit of the length.
                let mask = |row| unsafe { self.masks.add(row).read_unaligned() };
                let masks: Vec<u32> = (0..len.ilog2() as usize).map(mask).collect();
                wht::Ordering::Linear(BitMatrix::from_rows(&masks).map_err(Error::from)?)
            }
        };
        let norm = Norm::of(self.norm)?;
        let mut builder =
            wht::Plan::builder(len).ordering(ordering).norm(norm).checked(self.checked != 0);
        if self.scale != 0.0 {
            builder = builder.scale(self.scale);
        }
        let mut words = Vec::new();
        if !self.signs.is_null() {
            let bytes = len.div_ceil(8) as u128;
            words.try_reserve_exact(len.div_ceil(64)).map_err(|_| Error::OutOfMemory { bytes })?;
            // SAFETY: there is a bit for each element.
            let signs = unsafe { std::slice::from_raw_parts(self.signs, len.div_ceil(8)) };
            let word = |bytes: &[u8]| {
                bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
            };
            words.extend(signs.chunks(8).map(word));
            builder = builder.packed_signs(&words);
        }
        Ok(builder.build()?)
    }
}
