//! Tells the source what no `cfg` does.

use std::env::{var, var_os};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // A kernel must inline all that it calls, or it loses its target features and its constants.
    // Without optimisation that is only more to compile, and on emulated vectors it takes minutes.
    let is_optimised = var("OPT_LEVEL").is_ok_and(|level| level != "0");
    define("optimised", is_optimised && var_os("CARGO_CFG_WHT_EMULATED").is_none());
    let version = rust_minor_version();
    define("has_safe_prefetch", version >= Some(93));
    define("has_f16_intrinsics", version >= Some(94));
}

fn define(name: &str, holds: bool) {
    println!("cargo::rustc-check-cfg=cfg({name})");
    if holds {
        println!("cargo::rustc-cfg={name}");
    }
}

/// A nightly compiler may lack what the release of its number has, and counts as the one before.
fn rust_minor_version() -> Option<u32> {
    let output = std::process::Command::new(var_os("RUSTC")?).arg("--version").output().ok()?;
    let version = String::from_utf8(output.stdout).ok()?;
    let minor: u32 = version.split('.').nth(1)?.parse().ok()?;
    Some(minor - u32::from(version.contains("nightly")))
}
