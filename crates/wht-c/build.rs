//! Gives the shared library the name that programs record, which changes only with its interface.

fn main() {
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux") => println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libwht.so.0"),
        // Without it, a program would look for the library in the folder of this build.
        Ok("macos") => {
            println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libwht_c.dylib");
        }
        _ => {}
    }
    println!("cargo::rerun-if-changed=build.rs");
}
