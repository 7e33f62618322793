//! Tells the source whether it is being optimised, which `cfg(debug_assertions)` does not.
//!
//! A kernel must inline all that it calls, or it loses its target features and its constants. An
//! unoptimised build would only be made larger and slower to compile by that.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(optimised)");
    // Inlined lane by lane, the emulated vectors would take minutes to compile.
    let is_emulated = std::env::var_os("CARGO_CFG_WHT_EMULATED").is_some();
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level != "0") && !is_emulated {
        println!("cargo::rustc-cfg=optimised");
    }
}
