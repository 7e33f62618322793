//! Builds for other targets, and runs WebAssembly.

use std::path::PathBuf;

use anyhow::Result;
use xshell::{Cmd, Shell, cmd};

/// rustup may lack a target, but Debian's own Rust comes with the source to build any.
const PACKAGES: [&str; 4] = ["rustc-web", "cargo-web", "rust-web-src", "lld"];
pub const WASM: &str = "wasm32-unknown-unknown";

/// The programs spend no time in the code of `std` itself, which takes long to optimise. The kernels
/// inline all that they call, so they gain nothing from a second round of optimisation.
const QUICK_BUILD: [&str; 4] = [
    "--config=profile.release.lto='off'",
    "-Zbuild-std-features=panic-unwind",
    "--config=profile.release.package.std.opt-level=0",
    "--config=profile.release.package.proc_macro.opt-level=0",
];

/// Calls one export of a module with a number, and prints the module's output even if that traps.
const RUN_WASM: &str = "const [path, name, number] = process.argv.slice(1); \
    const imports = { host: { milliseconds: () => performance.now() } }; \
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync(path)), imports); \
    try { exports[name](BigInt(number)) } finally { \
    for (let at = 0, byte; byte = exports.output_byte(at); at++) fs.writeSync(1, Buffer.of(byte)) }";

pub fn install(shell: &Shell) -> Result<()> {
    let node = (!super::succeeds(cmd!(shell, "node --version"))).then_some("nodejs");
    super::install_packages(shell, &PACKAGES.into_iter().chain(node).collect::<Vec<_>>())
}

pub fn folder() -> PathBuf {
    super::target_dir().join("cross")
}

/// Where a release build for this target goes.
pub fn built(triple: &str) -> PathBuf {
    folder().join(triple).join("release")
}

/// A release build with these crates of the standard library. WebAssembly gets its vectors.
pub fn cargo<'a>(shell: &'a Shell, command: &str, triple: &str, library: &str) -> Cmd<'a> {
    let flags =
        (triple == WASM).then_some(("RUSTFLAGS", "-Ctarget-feature=+simd128 -Clinker=wasm-ld"));
    let folder = folder();
    cmd!(shell, "/usr/bin/cargo {command} --release -Zbuild-std={library} --target {triple} --target-dir {folder}")
        .args(QUICK_BUILD)
        .envs([("RUSTC", "/usr/bin/rustc"), ("RUSTC_BOOTSTRAP", "1")])
        .envs(flags)
}

/// Calls an export of a module that has been built, with its optimised code from the start.
pub fn run_wasm<'a>(shell: &'a Shell, module: &str, export: &str, number: &str) -> Cmd<'a> {
    let module = built(WASM).join(module);
    cmd!(shell, "node --no-liftoff -e {RUN_WASM} {module} {export} {number}").quiet()
}
