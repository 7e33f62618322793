//! Tells the source whether it is being optimised, which `cfg(debug_assertions)` does not.
//!
//! A kernel must inline all that it calls, or it loses its target features and its constants. An
//! unoptimised build would only be made larger and slower to compile by that.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(optimised)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level != "0") {
        println!("cargo::rustc-cfg=optimised");
    }
}
