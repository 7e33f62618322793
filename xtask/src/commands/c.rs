//! `cargo xtask install-c` and `cargo xtask check-c`.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The same as in the crate's build script.
const SONAME: &str = "libwht.so.0";
const WARNINGS: [&str; 5] = ["-Wall", "-Wextra", "-Wshadow", "-pedantic", "-Werror"];

pub fn install(shell: &Shell, prefix: &Path) -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "this installs on Linux only; docs/c.md says what to copy elsewhere"
    );
    let prefix = std::path::absolute(prefix).context("the prefix is no path")?;
    let (include, lib) = (prefix.join("include"), prefix.join("lib"));
    shell.create_dir(&include)?;
    shell.create_dir(lib.join("pkgconfig"))?;
    cmd!(shell, "cargo build --release --package wht-c").run()?;
    for header in ["wht.h", "fht.h"] {
        shell.copy_file(format!("crates/wht-c/include/{header}"), &include)?;
    }
    let (built, shared) = (super::target_dir().join("release"), format!("libwht.so.{VERSION}"));
    // `install` replaces a file, where a copy would change one that a program has mapped.
    cmd!(shell, "install -m 644 {built}/libwht_c.a {lib}/libwht.a").quiet().run()?;
    cmd!(shell, "install -m 755 {built}/libwht_c.so {lib}/{shared}").quiet().run()?;
    cmd!(shell, "ln -sf {shared} {lib}/{SONAME}").quiet().run()?;
    cmd!(shell, "ln -sf {SONAME} {lib}/libwht.so").quiet().run()?;
    let escaped = prefix.display().to_string().replace(' ', "\\ ");
    let description = format!(
        "prefix={escaped}\nlibdir=${{prefix}}/lib\nincludedir=${{prefix}}/include\n\n\
         Name: wht\nDescription: The Walsh-Hadamard transform\nVersion: {VERSION}\n\
         Cflags: -I${{includedir}}\nLibs: -L${{libdir}} -lwht\nLibs.private: -lpthread -lm -ldl\n"
    );
    shell.write_file(lib.join("pkgconfig/wht.pc"), description)?;
    println!("installed in {}", prefix.display());
    Ok(())
}

pub fn check(shell: &Shell) -> Result<()> {
    super::install_packages(shell, &["gcc", "g++", "pkg-config", "valgrind", "cppcheck"])?;
    let prefix = shell.create_temp_dir()?;
    let (prefix, lib) = (prefix.path(), prefix.path().join("lib"));
    install(shell, prefix)?;
    shell.set_var("PKG_CONFIG_PATH", lib.join("pkgconfig"));
    cmd!(shell, "cppcheck --quiet --enable=warning,portability,performance --error-exitcode=1 -I{prefix}/include xtask/c benches/race.c").run()?;
    cmd!(shell, "cc -std=c11 -fsyntax-only {WARNINGS...} -I{prefix}/include benches/race.c")
        .run()?;
    let page = shell.read_file("docs/c.md")?;
    let example = page
        .split("```c\n")
        .find_map(|block| block.split_once("```").filter(|(code, _)| code.contains("int main")));
    shell.write_file(prefix.join("example.c"), example.context("docs/c.md has no program")?.0)?;
    let program = prefix.join("program");
    for (compiler, standard, source) in [
        ("cc", "-std=c99", prefix.join("example.c")),
        ("c++", "-std=c++11", "xtask/c/check.cpp".into()),
        ("cc", "-std=c99", "xtask/c/check.c".into()),
    ] {
        for is_static in [true, false] {
            let (ask, link) = is_static.then_some(("--static", "-static")).unzip();
            let flags = cmd!(shell, "pkg-config --cflags --libs {ask...} wht").read()?;
            let flags = flags.split_whitespace();
            // The C library warns about network functions in any static program made with Rust.
            let unused = is_static.then_some("-Wl,--gc-sections");
            cmd!(shell, "{compiler} {standard} -O2 {WARNINGS...} {link...} {unused...} {source} {flags...} -pthread -lm -o {program}").run()?;
            cmd!(shell, "{program}").env("LD_LIBRARY_PATH", &lib).run()?;
        }
    }
    cmd!(shell, "valgrind --quiet --error-exitcode=1 --leak-check=full {program}")
        .env("LD_LIBRARY_PATH", &lib)
        .run()?;
    let needed = cmd!(shell, "readelf --dynamic {program}").read()?;
    ensure!(needed.contains(&format!("[{SONAME}]")), "a program does not record the soname");
    check_exports(shell, prefix)?;
    println!("checked: C and C++ through pkg-config, static and shared, and under valgrind");
    Ok(())
}

fn check_exports(shell: &Shell, prefix: &Path) -> Result<()> {
    let headers = shell.read_file(prefix.join("include/wht.h"))?
        + &shell.read_file(prefix.join("include/fht.h"))?;
    let names = headers.split('(').filter_map(|before| before.rsplit([' ', '*', '\n']).next());
    let declared: BTreeSet<&str> =
        names.filter(|name| name.starts_with("wht_") || name.starts_with("fht_")).collect();
    let symbols =
        cmd!(shell, "nm --dynamic --defined-only --format=just-symbols {prefix}/lib/libwht.so")
            .read()?;
    let exported: BTreeSet<&str> = symbols.lines().collect();
    ensure!(
        exported == declared,
        "the library exports {exported:?}, and the headers have {declared:?}"
    );
    Ok(())
}
