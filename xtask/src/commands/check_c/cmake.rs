//! The library through CMake, with the lines of `docs/c.md`.

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use super::{Manual, QUICK_BUILD};
use crate::commands::install_c::{Places, install};
use crate::commands::root;

pub(super) fn check(manual: &Manual) -> Result<()> {
    let (shell, folder) = (manual.shell, manual.folder);
    let libdir = "lib/deeper";
    let places = Places {
        prefix: "/opt/wht".into(),
        libdir: libdir.into(),
        destdir: Some(folder.join("stage")),
    };
    install(shell, &places)?;
    let description =
        shell.read_file(folder.join("stage/opt/wht").join(libdir).join("pkgconfig/wht.pc"))?;
    ensure!(
        description.starts_with("prefix=/opt/wht\nlibdir=${prefix}/lib/deeper\n"),
        "{description}"
    );
    std::fs::rename(folder.join("stage/opt/wht"), folder.join("moved"))?;

    let url = format!("file://{}", root().display());
    let commit = cmd!(shell, "git rev-parse HEAD").read()?;
    let fetch =
        manual.block("cmake", "FetchContent")?.replace("<URL>", &url).replace("<commit>", &commit);
    let search = format!("-DCMAKE_PREFIX_PATH={}/moved/{libdir}/cmake", folder.display());
    for (name, text) in [("installed", manual.block("cmake", "find_package")?), ("fetched", &fetch)]
    {
        let _inside = shell.push_dir(shell.create_dir(folder.join(name))?);
        let head = "cmake_minimum_required(VERSION 3.18)\nproject(user C)\nadd_executable(program program.c)\ninstall(TARGETS program)";
        let second = "add_executable(second program.c)\ntarget_link_libraries(second wht::static)";
        shell.write_file("CMakeLists.txt", format!("{head}\n{text}\n{second}\n"))?;
        shell.write_file("program.c", manual.block("c", "int main")?)?;
        let search = (name == "installed").then_some(&search);
        cmd!(shell, "cmake -S . -B build {search...}").ignore_stdout().run()?;
        cmd!(shell, "cmake --build build").envs(QUICK_BUILD).run()?;
        for program in ["build/program", "build/second"] {
            ensure!(cmd!(shell, "./{program}").env_remove("LD_LIBRARY_PATH").read()? == "10 5");
        }
    }
    let _inside = shell.push_dir(folder.join("fetched"));
    cmd!(shell, "cmake --install build --prefix installed").ignore_stdout().run()?;
    shell.remove_path("build")?;
    ensure!(cmd!(shell, "./installed/bin/program").env_remove("LD_LIBRARY_PATH").read()? == "10 5");
    stops_on_other_systems(shell)?;
    println!(
        "checked: CMake on a copy that was staged and moved, and on the last commit by FetchContent"
    );
    Ok(())
}

/// CMake is told of another system, or gets a stand-in for the Cargo of one.
fn stops_on_other_systems(shell: &Shell) -> Result<()> {
    let (source, cargo) = (root().join("crates/wht-c"), shell.current_dir().join("cargo"));
    shell.write_file(&cargo, "#!/bin/sh\necho 'host: x86_64-unknown-linux-musl'\n")?;
    cmd!(shell, "chmod +x {cargo}").quiet().run()?;
    for (setting, reason) in [
        ("-DCMAKE_SYSTEM_NAME=Darwin".to_owned(), "only on Linux"),
        (format!("-DWHT_CARGO={}", cargo.display()), "only with glibc"),
    ] {
        let output =
            cmd!(shell, "cmake -S {source} -B {reason} {setting}").ignore_status().output()?;
        let messages = String::from_utf8_lossy(&output.stderr);
        ensure!(!output.status.success() && messages.contains(reason), "{setting}: {messages}");
    }
    Ok(())
}
