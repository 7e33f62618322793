//! Builds for Windows with MinGW, and runs the programs under Wine.

use std::path::Path;

use anyhow::Result;
use xshell::{Cmd, Shell, cmd};

pub const PACKAGES: &str = "gcc-mingw-w64-x86-64 wine wine64";
pub const TRIPLE: &str = "x86_64-pc-windows-gnu";

/// Rust's standard library takes its randomness from a DLL that Wine 8 lacks.
const STAND_IN: &str = "#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T len) { return SystemFunction036(data, len); }
";

/// A command that runs the program, with a Wine of its own in the target folder.
pub fn command<'a>(shell: &'a Shell, program: &Path) -> Result<Cmd<'a>> {
    let library = program.with_file_name("bcryptprimitives.dll");
    cmd!(shell, "x86_64-w64-mingw32-gcc -shared -xc - -ladvapi32 -o {library}")
        .stdin(STAND_IN)
        .quiet()
        .run()?;
    let prefix = super::targets::folder().join("wine");
    Ok(cmd!(shell, "wine {program}").env("WINEPREFIX", prefix).env("WINEDEBUG", "-all"))
}
