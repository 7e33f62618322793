//! `cargo xtask cross`: the same bits on other targets, and each feature on its own.

use anyhow::{Context, Result, ensure};
use xshell::{Cmd, Shell, cmd};

use super::bochs;

/// rustup may lack a target, but Debian's own Rust comes with the source to build any.
const PACKAGES: &str =
    "qemu-user rustc-web cargo-web rust-web-src gcc-aarch64-linux-gnu libc6-dev-arm64-cross lld";
const FEATURES: [&str; 7] = ["", "alloc", "std", "half", "ndarray", "num-complex", "rayon"];

/// Prints the bytes that the module's one export gives.
const READ_WASM: &str = "const module = new WebAssembly.Module(fs.readFileSync(process.argv[1])); \
    const byte = new WebAssembly.Instance(module).exports.report_byte; \
    for (let at = 0; byte(at); at++) process.stdout.write(Buffer.of(byte(at)))";

pub fn run(shell: &Shell) -> Result<()> {
    install(shell)?;
    let snapshot = shell.read_file("snapshots/golden_bits.snap")?;
    let golden = snapshot.rsplit_once("---\n").context("the snapshot has no header")?.1.trim_end();
    let output = |program: Cmd| Ok(program.ignore_stderr().read()?);
    let check = |level: &str, report: Result<String>| {
        let report = report.with_context(|| format!("the run for {level} failed"))?;
        let (used, digests) = report.split_once('\n').unwrap_or((&report, ""));
        ensure!(used == level, "expected the level {level}, but the run says: {used}");
        let differing: Vec<&str> = digests.lines().filter(|line| !golden.contains(line)).collect();
        ensure!(digests == golden, "{level} gives other bits: {differing:#?}");
        println!("checked: {} golden digests on {level}", golden.lines().count());
        Ok(())
    };

    let target = super::target_dir();
    cmd!(shell, "cargo build --release --package wht-golden").run()?;
    let native = target.join("release/wht-golden");
    for (cpu, level) in [("qemu64", "SSE2"), ("Nehalem", "SSE4.2"), ("Haswell", "AVX2")] {
        check(level, output(cmd!(shell, "qemu-x86_64 -cpu {cpu} {native}")))?;
    }

    let target = target.join("cross");
    check("AVX-512", bochs::run(shell, &native, &target.join("bochs")))?;

    let cargo = |command: &str, triple: &str, library: &str| {
        cmd!(shell, "/usr/bin/cargo {command} --release -Zbuild-std={library} --target {triple} --target-dir {target}")
            .envs([("RUSTC", "/usr/bin/rustc"), ("RUSTC_BOOTSTRAP", "1")])
    };
    let arm = "aarch64-unknown-linux-gnu";
    cargo("build", arm, "std")
        .args(["--package", "wht-golden"])
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
        .run()?;
    check(
        "NEON",
        output(cmd!(
            shell,
            "qemu-aarch64 -L /usr/aarch64-linux-gnu {target}/{arm}/release/wht-golden"
        )),
    )?;

    let wasm = "wasm32-unknown-unknown";
    cargo("build", wasm, "std,panic_abort")
        .args(["--package", "wht-golden", "--example", "wasm"])
        .env("RUSTFLAGS", "-Ctarget-feature=+simd128 -Clinker=wasm-ld")
        .run()?;
    check(
        "SIMD128",
        output(cmd!(shell, "node -e {READ_WASM} {target}/{wasm}/release/examples/wasm.wasm")),
    )?;

    cargo("rustc", "thumbv7em-none-eabihf", "core")
        .args(["--package", "wht-bare-metal", "--crate-type", "staticlib"])
        .run()?;
    println!("checked: the macro and a plan build for bare metal with no allocator");

    for features in FEATURES.map(str::to_owned).into_iter().chain([FEATURES[1..].join(",")]) {
        cmd!(shell, "cargo clippy --quiet --package wht --no-default-features --features={features} -- -D warnings").run()?;
    }
    println!("checked: each feature alone, and all together");
    Ok(())
}

fn install(shell: &Shell) -> Result<()> {
    let succeeds = |command: Cmd| command.quiet().ignore_stdout().ignore_stderr().run().is_ok();
    let is_installed = |package: &&str| succeeds(cmd!(shell, "dpkg --status {package}"));
    let mut missing: Vec<&str> = PACKAGES
        .split(' ')
        .chain(bochs::PACKAGES.split(' '))
        .filter(|package| !is_installed(package))
        .collect();
    missing.extend((!succeeds(cmd!(shell, "node --version"))).then_some("nodejs"));
    if missing.is_empty() {
        return Ok(());
    }
    let advice = format!("this needs x86-64 Debian, and root to install: {}", missing.join(" "));
    shell.set_var("DEBIAN_FRONTEND", "noninteractive");
    cmd!(shell, "apt-get update -qq").run().context(advice.clone())?;
    cmd!(shell, "apt-get install -y -qq --no-install-recommends {missing...}").run().context(advice)
}
