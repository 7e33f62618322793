//! The name that the shared library is given on each system, most of which cannot be run here.

use std::process::Command;

#[test]
fn no_program_records_the_folder_of_the_build() {
    let script = concat!(env!("CARGO_TARGET_TMPDIR"), "/build-script");
    let built = Command::new("rustc").args(["--edition=2024", "build.rs", "-o", script]).status();
    assert!(built.unwrap().success());
    for (system, name) in [("linux", "-soname,libwht.so.0"), ("macos", "-install_name,@rpath/")] {
        let output = Command::new(script).env("CARGO_CFG_TARGET_OS", system).output().unwrap();
        assert!(String::from_utf8(output.stdout).unwrap().contains(name), "{system}");
    }
}
