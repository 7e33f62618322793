//! Gives the shared library the name that programs record, which changes only with its interface.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libwht.so.0");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
