//! Built as a static library, this fails to compile if `wht` needs an allocator.

#![no_std]

use wht::{Error, Norm, Ordering, Plan, wht};

/// Uses the macro and a plan.
///
/// # Errors
/// Never: the length is valid.
#[unsafe(no_mangle)]
pub fn spectrum(samples: &mut [f32; 256]) -> Result<[f32; 8], Error> {
    let plan = Plan::builder(256).ordering(Ordering::Sequency).norm(Norm::Ortho).build()?;
    plan.forward(samples)?;
    Ok(wht!(8, sequency, inverse)(samples.as_chunks().0[0]))
}

#[cfg(target_os = "none")]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
