//! `cargo xtask check-c`: the installed library, used with the commands of `docs/c.md`.

mod cmake;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use super::install_c::{Places, SONAME, declared, install};

const WARNINGS: [&str; 6] =
    ["-fsyntax-only", "-Wall", "-Wextra", "-Wshadow", "-pedantic", "-Werror"];
const MOST_ADDED_BYTES: u64 = 1_200_000;
/// For the checks of a route of installation. The library itself has been checked by then, and takes
/// minutes to build in full.
const QUICK_BUILD: [(&str, &str); 2] = [
    ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0"),
    ("RUSTFLAGS", "--cfg disable_dispatch_avx512 --cfg disable_dispatch_avx2"),
];

pub fn run(shell: &Shell) -> Result<()> {
    let packages =
        ["gcc", "g++", "make", "cmake", "cmake-format", "pkg-config", "valgrind", "cppcheck"];
    super::install_packages(shell, &packages)?;
    let (folder, page) = (shell.create_temp_dir()?, shell.read_file("docs/c.md")?);
    let (folder, sources) = (folder.path(), super::root().join("xtask/c"));
    let prefix = folder.join("prefix");
    install(shell, &Places::under(&prefix))?;
    lint(shell, &prefix)?;
    check_exports(shell, &prefix)?;

    let manual = Manual { shell, folder, page: &page };
    let _variables = [
        shell.push_env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig")),
        shell.push_env("LD_LIBRARY_PATH", prefix.join("lib")),
    ];
    let source = |name: &str| shell.read_file(sources.join(name));
    shell.copy_file(sources.join("check.h"), folder)?;
    let data = shell.read_file("xtask/tests/data/rabitq-indexes.jsonl")?;
    shell.write_file(folder.join("rabitq.jsonl"), data)?;
    for linking in [Linking::Static, Linking::Shared] {
        ensure!(manual.output(linking, "cc", manual.block("c", "int main")?, "")? == "10 5");
        manual.output(linking, "c++ -x c++", &source("check.cpp")?, "")?;
        for name in ["own_fht.c", "maps.c", "check.c"] {
            manual.output(linking, "cc", &source(name)?, "-pthread -lm")?;
            if linking == Linking::Shared {
                let _inside = shell.push_dir(folder);
                cmd!(shell, "valgrind --quiet --error-exitcode=1 --leak-check=full ./a.out")
                    .run()?;
            }
        }
    }
    let needed = cmd!(shell, "readelf --dynamic {folder}/a.out").read()?;
    ensure!(needed.contains(&format!("[{SONAME}]")), "a program does not record the soname");
    println!("checked: C and C++ by the manual's commands, static and shared, and under valgrind");

    let released = format!("cc -I'{}'", sources.join("released").display());
    manual.output(Linking::Shared, &released, &source("check.c")?, "-pthread -lm")?;
    println!("checked: a program with the first release's headers, on this shared library");

    check_archive(&manual, &source("host.c")?, &source("two_archives.c")?)?;
    check_installer(shell, folder)?;
    check_release_archive(shell, folder)?;
    cmake::check(&manual)
}

#[derive(Clone, Copy, PartialEq)]
enum Linking {
    Shared,
    Static,
}

struct Manual<'a> {
    shell: &'a Shell,
    folder: &'a Path,
    page: &'a str,
}

impl Manual<'_> {
    /// The first block of this language that has the words.
    fn block(&self, language: &str, words: &str) -> Result<&str> {
        let mut blocks = self
            .page
            .split("```")
            .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
        blocks
            .find(|block| block.contains(words))
            .with_context(|| format!("docs/c.md lacks {words}"))
    }

    /// Builds a program with the page's command and the program's `own` libraries, and runs it.
    fn output(&self, linking: Linking, compiler: &str, source: &str, own: &str) -> Result<String> {
        let label = if linking == Linking::Static { "# static" } else { "# shared" };
        let mut lines = self.block("sh", label)?.lines();
        let command = lines.find_map(|line| line.strip_prefix("cc ")?.strip_suffix(label));
        self.run(
            &format!("{compiler} {} {own}", command.context("docs/c.md lacks a command")?),
            source,
        )
    }

    /// Builds `program.c` with a command that must print nothing, and runs it.
    fn run(&self, command: &str, source: &str) -> Result<String> {
        let _inside = self.shell.push_dir(self.folder);
        self.shell.write_file("program.c", source)?;
        let built = cmd!(self.shell, "sh -c {command}").ignore_status().output()?;
        let messages = String::from_utf8_lossy(&built.stderr);
        ensure!(built.status.success() && messages.is_empty(), "{command}\n{messages}");
        Ok(cmd!(self.shell, "./a.out").read()?)
    }

    fn stripped_size(&self) -> Result<u64> {
        let program = self.folder.join("a.out");
        cmd!(self.shell, "strip {program}").quiet().run()?;
        Ok(program.metadata()?.len())
    }
}

fn lint(shell: &Shell, prefix: &Path) -> Result<()> {
    cmd!(shell, "cppcheck --quiet --enable=warning,portability,performance --error-exitcode=1 -I{prefix}/include xtask/c benches/race.c").run()?;
    let is_c = |file: &PathBuf| file.extension().is_some_and(|ending| ending == "c");
    let programs = shell.read_dir("xtask/c")?.into_iter().filter(is_c);
    cmd!(shell, "cc -std=c99 {WARNINGS...} -I{prefix}/include {programs...}").quiet().run()?;
    cmd!(shell, "cc -std=c11 {WARNINGS...} -I{prefix}/include benches/race.c").quiet().run()?;
    cmd!(shell, "c++ -std=c++11 {WARNINGS...} -I{prefix}/include xtask/c/check.cpp")
        .quiet()
        .run()?;
    let scripts = shell.read_dir(prefix.join("lib/cmake/wht"))?;
    let lint = cmd!(
        shell,
        "cmake-lint --suppress-decorations --line-width 100 -- crates/wht-c/CMakeLists.txt {scripts...}"
    );
    Ok(lint.run()?)
}

fn check_exports(shell: &Shell, prefix: &Path) -> Result<()> {
    let declared = declared(shell, &prefix.join("include"))?;
    for (table, library) in [("--dynamic", "libwht.so"), ("--extern-only", "libwht.a")] {
        let symbols =
            cmd!(shell, "nm {table} --defined-only --format=just-symbols {prefix}/lib/{library}")
                .read()?;
        let exported: Vec<&str> = symbols.lines().collect();
        let is_same = exported.len() == declared.len()
            && exported.iter().all(|&name| declared.contains(name));
        ensure!(is_same, "{library} exports {exported:?}, and the headers have {declared:?}");
    }
    Ok(())
}

fn check_archive(manual: &Manual, host: &str, two_archives: &str) -> Result<()> {
    let alone = manual.run("cc -static -DWITHOUT_WHT program.c -Wl,--gc-sections -lm", host)?;
    let size_alone = manual.stripped_size()?;
    let linked = manual.output(Linking::Static, "cc", host, "-lm")?;
    ensure!(linked == alone, "the archive changes a program's arithmetic:\n{linked}\nwas\n{alone}");
    let added = manual.stripped_size()? - size_alone;
    ensure!(added <= MOST_ADDED_BYTES, "fht_float adds {added} bytes");

    let (shell, folder) = (manual.shell, manual.folder);
    let other = "#[no_mangle] pub extern \"C\" fn other() -> i32 { std::panic::catch_unwind(|| 7).unwrap() }";
    cmd!(shell, "rustc --crate-type=staticlib -o {folder}/libother.a -")
        .stdin(other)
        .quiet()
        .run()?;
    for archives in ["prefix/lib/libwht.a libother.a", "libother.a prefix/lib/libwht.a"] {
        manual.run(
            &format!("cc -Iprefix/include program.c {archives} -pthread -lm -ldl"),
            two_archives,
        )?;
    }
    println!(
        "checked: the archive leaves a program's arithmetic alone; fht_float adds {added} bytes"
    );
    Ok(())
}

/// Under a strict umask, and with a target folder that only Cargo knows of.
fn check_installer(shell: &Shell, folder: &Path) -> Result<()> {
    let (prefix, elsewhere) = (folder.join("strict"), folder.join("elsewhere"));
    let (xtask, script) =
        (std::env::current_exe()?, r#"umask 077 && "$0" install-c --prefix "$1""#);
    cmd!(shell, "sh -c {script} {xtask} {prefix}")
        .env_remove("CARGO_TARGET_DIR")
        .env("CARGO_BUILD_TARGET_DIR", &elsewhere)
        .envs(QUICK_BUILD)
        .run()?;
    cmd!(shell, "cmp {prefix}/lib/libwht.so {elsewhere}/release/libwht_c.so").run()?;
    let private = cmd!(shell, "find {prefix} -not -type l -not -perm 644 -not -perm 755").read()?;
    ensure!(private.is_empty(), "others cannot read these:\n{private}");
    println!("checked: install-c takes the library that it has built, and lets everyone read it");
    Ok(())
}

fn check_release_archive(shell: &Shell, folder: &Path) -> Result<()> {
    let dist = shell.create_dir(folder.join("dist"))?;
    super::dist::c_archive(shell, &dist)?;
    let archive = shell.read_dir(dist)?;
    let text = cmd!(shell, "tar -xzOf {archive...} --wildcards */REQUIREMENTS").read()?;
    let version = text.split(' ').find(|word| word.starts_with("2.")).context("no version")?;
    let symbols = cmd!(shell, "nm --dynamic {folder}/prefix/lib/libwht.so").read()?;
    ensure!(symbols.contains(&format!("@GLIBC_{version}")), "no symbol needs glibc {version}");
    println!("checked: the release's archive says that it needs glibc {version}");
    Ok(())
}
