//! What the kernels need to know of each instruction set, on whichever processor they run.

use crate::tuning::SHORT_ROW_BYTES;

/// Two instruction sets of one shape and width take the same steps.
pub struct Shape {
    /// The number of vector registers.
    pub registers: usize,
    /// Whether a fused multiply-add can run beside an add, on a port of its own.
    pub has_spare_fma_ports: bool,
    /// The largest groups that [`Isa::swap`](super::Isa::swap) is fast on. The only larger ones are the
    /// two halves of a vector, for which there is [`Isa::middle`](super::Isa::middle).
    pub swap_bytes: usize,
    /// See [`Target::SHORT_ROW_BYTES`](super::Target::SHORT_ROW_BYTES).
    pub short_row_bytes: usize,
}

#[allow(dead_code, reason = "no target has all of them")]
impl Shape {
    pub const SSE2: Self =
        Self { registers: 16, has_spare_fma_ports: false, swap_bytes: 8, short_row_bytes: 0 };
    pub const SIMD128: Self = Self { short_row_bytes: SHORT_ROW_BYTES / 4, ..Self::SSE2 };
    pub const NEON: Self = Self { registers: 32, short_row_bytes: SHORT_ROW_BYTES, ..Self::SSE2 };
    pub const AVX2: Self =
        Self { has_spare_fma_ports: true, short_row_bytes: SHORT_ROW_BYTES, ..Self::SSE2 };
    pub const AVX512: Self = Self { registers: 32, swap_bytes: 32, ..Self::AVX2 };
}
