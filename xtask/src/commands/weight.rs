//! What the last commit, taken by a git URL, costs a user's build beside RustFFT.
//!
//! Sizes are checked. Times depend on the machine and its load, and are only printed.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

const PLAN: &str = include_str!("../../downstream/user.rs");
const RUSTFFT: &str = include_str!("../../downstream/rustfft.rs");
const EMPTY: &str = "fn main() { println!(\"{}\", std::env::args().count()); }";
const MOST_DEBUG_MEGABYTES: u64 = 300;
const NO_AVX512: &str = "--cfg disable_dispatch_avx512";

pub fn compare(shell: &Shell, outside: &Path, macro_sizes: bool) -> Result<()> {
    let new =
        |name, dependency: &str, flags| User::new(shell, outside.join(name), dependency, flags);
    let source = format!("git = 'file://{}'", super::root().display());
    let peer = new("peer", "rustfft = '6'", "")?;
    let user = new("user", &format!("wht = {{ {source} }}"), "")?;
    let lean = new("lean", &format!("wht = {{ {source}, default-features = false }}"), "")?;

    let (peer_release, release) = (peer.build(RUSTFFT, "release")?, user.build(PLAN, "release")?);
    let (peer_debug, debug) = (peer.build(RUSTFFT, "dev")?, user.build(PLAN, "dev")?);
    let macro_alone = lean.build(&with_macro(8), "release")?;
    println!(
        "From cold, in seconds and divided by RustFFT's {peer_release:.0} s, or {peer_debug:.0} s in debug:"
    );
    println!("  one f32 plan, release    {release:3.0} {:.1}", release / peer_release);
    println!("  the same, debug          {debug:3.0} {:.1}", debug / peer_debug);
    println!("  the macro alone, release {macro_alone:3.0} {:.1}", macro_alone / peer_release);

    let (folder, edited) = (user.folder.join("target/debug"), PLAN.replace("1024", "2048"));
    let bytes = cmd!(shell, "du --summarize --bytes {folder}").read()?;
    let megabytes = bytes.split('\t').next().unwrap_or_default().parse::<u64>()? / 1_000_000;
    ensure!(megabytes <= MOST_DEBUG_MEGABYTES, "a debug build leaves {megabytes} MB");
    let [release, debug] = [user.build(&edited, "release")?, user.build(&edited, "dev")?];
    println!(
        "After an edit: {release:.1} s, or {debug:.1} s in debug, which leaves {megabytes} MB"
    );

    ensure!(!user.links("kernel::columns")?, "a plan on rows links the kernels of columns");
    ensure!(user.links("kernel::rows")?, "the search for a symbol finds none");
    let all = user.added_kibibytes()?;
    let sse2 = lean.build(PLAN, "release").and_then(|_| lean.added_kibibytes())?;
    let capped = new("capped", &format!("wht = {{ {source} }}"), NO_AVX512)?;
    let avx2 = capped.build(PLAN, "release").and_then(|_| capped.added_kibibytes())?;
    println!("A plan adds {all} KiB, {avx2} with {NO_AVX512}, and {sse2} without std");
    let has_levels = cfg!(target_arch = "x86_64");
    ensure!(
        !has_levels || 5 * avx2 < 4 * all && 3 * sse2 < 2 * avx2,
        "a level that cannot run is linked"
    );

    for len in [8, 64, 256, 1024].into_iter().filter(|_| macro_sizes) {
        let source = with_macro(len);
        let [debug, release] = [user.build(&source, "dev")?, user.build(&source, "release")?];
        println!("wht!({len}): {debug:.1} s debug, {release:.1} s release");
    }
    Ok(())
}

fn with_macro(len: usize) -> String {
    format!(
        "fn main() {{ use std::hint::black_box as keep; keep(wht::wht!({len}, sequency)(keep([1_f32; {len}]))); }}"
    )
}

/// A crate with one dependency, and a target folder of its own.
struct User<'a> {
    shell: &'a Shell,
    folder: PathBuf,
    flags: &'a str,
}

impl<'a> User<'a> {
    fn new(shell: &'a Shell, folder: PathBuf, dependency: &str, flags: &'a str) -> Result<Self> {
        let _inside = shell.push_dir(shell.create_dir(&folder)?);
        shell.write_file("Cargo.toml", super::downstream::manifest("user", dependency))?;
        shell.write_file("src/main.rs", EMPTY)?;
        cmd!(shell, "cargo fetch --quiet").quiet().run()?;
        Ok(Self { shell, folder, flags })
    }

    /// Builds a program and runs it, and gives the seconds that the build took.
    fn build(&self, source: &str, profile: &str) -> Result<f64> {
        let _inside = self.shell.push_dir(&self.folder);
        self.shell.write_file("src/main.rs", source)?;
        let cargo = |command: &str| {
            let cargo =
                cmd!(self.shell, "cargo {command} --quiet --profile {profile} --target-dir target");
            cargo.env("RUSTFLAGS", self.flags).quiet()
        };
        let start = Instant::now();
        cargo("build").run()?;
        let seconds = start.elapsed().as_secs_f64();
        cargo("run").ignore_stdout().run()?;
        Ok(seconds)
    }

    /// Whether the last release build has a symbol of this module.
    fn links(&self, module: &str) -> Result<bool> {
        let binary = self.folder.join("target/release/user");
        Ok(cmd!(self.shell, "nm --demangle {binary}").read()?.contains(module))
    }

    /// How much larger the last release build is than an empty program, when both are stripped.
    fn added_kibibytes(&self) -> Result<usize> {
        let _inside = self.shell.push_dir(&self.folder);
        let size = || -> Result<usize> {
            cmd!(self.shell, "strip -o stripped target/release/user").quiet().run()?;
            Ok(self.shell.read_binary_file("stripped")?.len())
        };
        let with_wht = size()?;
        self.build(EMPTY, "release")?;
        Ok((with_wht - size()?) / 1024)
    }
}
