//! `cargo xtask cross`: the same bits on other targets, and each feature on its own.

use anyhow::{Context, Result, ensure};
use xshell::{Cmd, Shell, cmd};

use super::bochs;

/// rustup may lack a target, but Debian's own Rust comes with the source to build any.
const PACKAGES: &str = "qemu-user rustc-web cargo-web rust-web-src gcc-aarch64-linux-gnu libc6-dev-arm64-cross \
    gcc-powerpc-linux-gnu libc6-dev-powerpc-cross gcc-i686-linux-gnu libc6-dev-i386-cross lld";
const FEATURES: [&str; 7] = ["", "alloc", "std", "half", "ndarray", "num-complex", "rayon"];

/// Calls one export of a module with a number, and prints the module's output even if that traps.
const RUN_WASM: &str = "const [path, name, number] = process.argv.slice(1); \
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync(path))); \
    try { exports[name](BigInt(number)) } finally { \
    for (let at = 0, byte; byte = exports.output_byte(at); at++) fs.writeSync(1, Buffer.of(byte)) }";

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
    cmd!(shell, "cargo build --release --package wht-conformance").run()?;
    let native = target.join("release/wht-conformance");
    for (cpu, level) in [("qemu64", "SSE2"), ("Nehalem", "SSE4.2"), ("Haswell", "AVX2")] {
        check(level, output(cmd!(shell, "qemu-x86_64 -cpu {cpu} {native}")))?;
    }

    let target = target.join("cross");
    check("AVX-512", bochs::run(shell, &native, &target.join("bochs")).map(bochs::corrected))?;

    let cargo = |command: &str, triple: &str, library: &str| {
        cmd!(shell, "/usr/bin/cargo {command} --release -Zbuild-std={library} --target {triple} --target-dir {target}")
            .envs([("RUSTC", "/usr/bin/rustc"), ("RUSTC_BOOTSTRAP", "1")])
    };
    // PowerPC is big-endian, and it and i686 have 32 bits.
    for (triple, tools, emulator, level) in [
        ("aarch64-unknown-linux-gnu", "aarch64-linux-gnu", "qemu-aarch64", "NEON"),
        ("powerpc-unknown-linux-gnu", "powerpc-linux-gnu", "qemu-ppc", "scalar"),
        ("i686-unknown-linux-gnu", "i686-linux-gnu", "qemu-i386", "AVX2"),
    ] {
        let linker = format!("CARGO_TARGET_{}_LINKER", triple.to_uppercase().replace('-', "_"));
        cargo("build", triple, "std")
            .args(["--package", "wht-conformance"])
            .env(linker, format!("{tools}-gcc"))
            .run()?;
        print!("{triple} ");
        check(
            level,
            output(cmd!(
                shell,
                "{emulator} -L /usr/{tools} {target}/{triple}/release/wht-conformance"
            )),
        )?;
    }

    let wasm = "wasm32-unknown-unknown";
    cargo("build", wasm, "std,panic_abort")
        .args(["--package", "wht-conformance", "--example", "wasm"])
        .env("RUSTFLAGS", "-Ctarget-feature=+simd128 -Clinker=wasm-ld")
        .run()?;
    let module = target.join(wasm).join("release/examples/wasm.wasm");
    check("SIMD128", output(cmd!(shell, "node -e {RUN_WASM} {module} digests 0")))?;

    let seed = super::seed(shell, None)?;
    let neon = target.join("aarch64-unknown-linux-gnu/release/wht-conformance");
    for comparison in [
        cmd!(shell, "qemu-aarch64 -L /usr/aarch64-linux-gnu {neon} compare"),
        cmd!(shell, "node -e {RUN_WASM} {module} compare {seed}"),
    ] {
        comparison.quiet().run().with_context(|| format!("replay it with WHT_SEED={seed}"))?;
    }
    println!();

    for triple in ["thumbv7em-none-eabihf", "x86_64-unknown-none", "aarch64-unknown-none-softfloat"]
    {
        let build = cargo("rustc", triple, "core").args([
            "--package",
            "wht-bare-metal",
            "--crate-type",
            "staticlib",
        ]);
        let messages = build.ignore_status().output()?;
        let (is_built, messages) = (messages.status.success(), String::from_utf8(messages.stderr)?);
        ensure!(is_built && !messages.contains("warning: `wht"), "on {triple}:\n{messages}");
        println!("checked: the macro and a plan build for {triple} with no allocator");
    }

    for features in FEATURES.map(str::to_owned).into_iter().chain([FEATURES[1..].join(",")]) {
        cmd!(shell, "cargo clippy --quiet --package wht --no-default-features --features={features} -- -D warnings").run()?;
    }
    println!("checked: each feature alone, and all together");
    Ok(())
}

fn install(shell: &Shell) -> Result<()> {
    let mut packages: Vec<&str> = PACKAGES.split(' ').chain(bochs::PACKAGES.split(' ')).collect();
    packages.extend((!super::succeeds(cmd!(shell, "node --version"))).then_some("nodejs"));
    super::install_packages(shell, &packages)
}
