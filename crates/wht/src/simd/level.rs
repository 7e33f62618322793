//! Which instruction set a plan runs on.

use core::any::Any;
use core::fmt;

use fearless_simd::Level;

use super::Erased;

/// An instruction set. Every level gives the same bits.
///
/// As a cap, `Neon` and `Simd128` rank with `Sse42`, and every level but `Scalar` allows them.
///
/// ```
/// use wht::{Plan, SimdLevel};
///
/// let plan = Plan::<f32>::builder(64).max_simd(SimdLevel::Scalar).build()?;
/// assert_eq!(plan.simd(), SimdLevel::Scalar);
/// # Ok::<(), wht::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SimdLevel {
    /// One number at a time.
    Scalar,
    /// The baseline of x86-64.
    Sse2,
    /// x86-64-v2. It adds nothing that the transform needs, and shares the kernels of `Sse2`.
    Sse42,
    /// x86-64-v3: AVX2 with FMA.
    Avx2,
    /// AVX-512 as of Ice Lake and Zen 4. Earlier AVX-512 processors run `Avx2`.
    Avx512,
    /// The vectors of aarch64.
    Neon,
    /// WebAssembly's vectors, when built with `-Ctarget-feature=+simd128`.
    Simd128,
}

impl SimdLevel {
    /// The cap that allows every level, and so gives the best that a processor has.
    pub(crate) const BEST: Self = Self::Avx512;
}

impl fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Scalar => "scalar",
            Self::Sse2 => "SSE2",
            Self::Sse42 => "SSE4.2",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
            Self::Neon => "NEON",
            Self::Simd128 => "SIMD128",
        })
    }
}

/// Lists each instruction set once, best first: its level, its token, the caps that allow it,
/// and how to get the token. A soft-float target has none, although its architecture does.
macro_rules! backends {
    ($(#[$only:meta] $level:ident($token:ty) if $caps:pat => $detect:expr,)*) => {
        /// An instruction set, with the proof that this processor has it.
        #[derive(Clone, Copy, Debug)]
        pub enum Backend {
            Scalar,
            $(#[$only] $level($token),)*
        }

        impl Backend {
            #[inline]
            pub fn best(cap: SimdLevel) -> Self {
                use SimdLevel::*;
                let found = Level::try_detect().unwrap_or(Level::baseline());
                if cap != Scalar {
                    $(#[$only]
                    if let ($caps, Some(token)) = (cap, $detect(found)) {
                        return Self::$level(token);
                    })*
                }
                Self::Scalar
            }

            pub fn level(self) -> SimdLevel {
                match self {
                    Self::Scalar => SimdLevel::Scalar,
                    $(#[$only] Self::$level(_) => SimdLevel::$level,)*
                }
            }

            /// The proof, if it has this type.
            #[cfg_attr(optimised, inline(always))]
            pub fn token<I: Any + Copy>(self) -> Option<I> {
                match self {
                    Self::Scalar => None,
                    $(#[$only] Self::$level(token) => <dyn Any>::downcast_ref(&token).copied(),)*
                }
            }

            /// This instruction set's implementation of a set of kernels.
            #[inline]
            pub fn kernels<K: Erased + ?Sized>(&self) -> &K {
                match self {
                    Self::Scalar => K::erase(&super::Scalar),
                    $(#[$only] Self::$level(token) => K::erase(token),)*
                }
            }
        }
    };
}

impl Backend {
    /// The narrower instruction set whose vectors have so many bytes, if `wider` implies one.
    pub fn with_vectors_of(bytes: usize, wider: Self) -> Option<Self> {
        match (bytes, wider.level()) {
            (16, SimdLevel::Avx2 | SimdLevel::Avx512) => Some(Self::best(SimdLevel::Sse2)),
            (32, SimdLevel::Avx512) => Some(Self::best(SimdLevel::Avx2)),
            _ => None,
        }
    }
}

// Without `std` nothing is detected, so a level above the build's own could never be chosen.
#[cfg(not(wht_emulated))]
backends! {
    #[cfg(all(target_feature = "sse2", not(disable_dispatch_avx512), any(feature = "std", target_feature = "avx512vbmi2")))]
    Avx512(fearless_simd::x86::Avx512) if Avx512 => Level::as_avx512,
    #[cfg(all(target_feature = "sse2", not(disable_dispatch_avx2), any(feature = "std", target_feature = "avx2")))]
    Avx2(fearless_simd::x86::Avx2) if Avx512 | Avx2 => Level::as_avx2,
    #[cfg(target_feature = "sse2")]
    Sse42(fearless_simd::x86::Sse2) if Avx512 | Avx2 | Sse42 | Neon | Simd128 => |found: Level| found.as_sse4_2().and(found.as_sse2()),
    #[cfg(target_feature = "sse2")]
    Sse2(fearless_simd::x86::Sse2) if _ => Level::as_sse2,
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    Neon(fearless_simd::Neon) if _ => Level::as_neon,
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Simd128(fearless_simd::WasmSimd128) if _ => Level::as_wasm_simd128,
}

#[cfg(wht_emulated)]
backends! {
    #[cfg(all())] Avx512(super::emulated::Avx512) if Avx512 => super::emulated::on(&[Avx512]),
    #[cfg(all())] Avx2(super::emulated::Avx2) if Avx512 | Avx2 => super::emulated::on(&[Avx512, Avx2]),
    #[cfg(all())] Sse2(super::emulated::Sse2) if _ => super::emulated::on(&[Avx512, Avx2, Sse2]),
    #[cfg(all())] Neon(super::emulated::Neon) if _ => super::emulated::on(&[Neon]),
    #[cfg(all())] Simd128(super::emulated::Simd128) if _ => super::emulated::on(&[Simd128]),
}
