//! The short forms of what every kernel must say.

#![allow(unused_macros, unused_imports, reason = "some targets have no intrinsics")]

/// Runs an expression with the instruction set of a vector type enabled. All that it calls must be
/// inlined, or it silently loses that.
macro_rules! with_features {
    ($vector:ty, $isa:expr, $body:expr) => {
        <$vector as $crate::simd::Vector>::run(
            $isa,
            #[cfg_attr(optimised, inline(always))]
            move || $body,
        )
    };
}

/// Functions that kernels call, and that an optimised build must therefore inline.
macro_rules! inlined {
    ($($function:item)*) => { $(#[cfg_attr(optimised, inline(always))] $function)* };
}

/// Lets `Backend::kernels` give a `dyn` of this trait, which every target must implement.
macro_rules! erased {
    ($kernels:ident<$($parameter:ident: $bound:ident),*>) => {
        impl<$($parameter: $bound),*> $crate::simd::Erased for dyn $kernels<$($parameter),*> {
            fn erase<A: $crate::simd::Target>(target: &A) -> &Self {
                target
            }
        }
    };
}

/// Evaluates a block of intrinsics on the named values, with the token's instruction set enabled.
macro_rules! intrinsics {
    ($level:ident = $token:expr, ($($name:ident: $type:ty = $value:expr),*) -> $output:ty { $($body:tt)* }) => {{
        fearless_simd::kernel!(
            #[inline(always)]
            #[allow(clippy::incompatible_msrv, reason = "the build script asks for the newer ones")]
            fn kernel(_token: $level, $($name: $type),*) -> $output { $($body)* }
        );
        kernel($token, $($value),*)
    }};
}

pub(crate) use {erased, inlined, intrinsics, with_features};
