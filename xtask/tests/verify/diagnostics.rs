//! The compiler's messages for the programs in `xtask/diagnostics`, each of which has mistakes.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::snapshots::snapshot;

/// Other versions lay a message out in other ways, and add other notes of their own.
const COMPILER_OF_THE_WHOLE_TEXT: &str = "rustc 1.95.";

/// The errors in each program, which are the binaries of a package outside the workspace.
fn errors() -> Vec<Value> {
    let package = Path::new(env!("CARGO_TARGET_TMPDIR")).join("diagnostics");
    let (programs, root) = (package.join("src/bin"), Path::new("..").canonicalize().unwrap());
    _ = std::fs::remove_dir_all(&programs);
    std::fs::create_dir_all(&programs).unwrap();
    for program in std::fs::read_dir("diagnostics").unwrap().map(Result::unwrap) {
        std::fs::copy(program.path(), programs.join(program.file_name())).unwrap();
    }
    let manifest = format!(
        "[workspace]\n[package]\nname = 'mistakes'\nedition = '2024'\n\
         [dependencies]\nwht = {{ path = '{}', default-features = false }}\n",
        root.join("crates").join("wht").display().to_string().trim_start_matches(r"\\?\")
    );
    std::fs::write(package.join("Cargo.toml"), manifest).unwrap();
    std::fs::copy(root.join("Cargo.lock"), package.join("Cargo.lock")).unwrap();
    let output = Command::new(env!("CARGO"))
        .args(["check", "--offline", "--keep-going", "--message-format=json"])
        .args(["--target-dir", "target"])
        .current_dir(package)
        .output()
        .unwrap();
    let lines = String::from_utf8(output.stdout).unwrap();
    let mut errors: Vec<Value> = lines
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["message"].take())
        .filter(|message| message["level"] == "error" && message["spans"][0].is_object())
        .collect();
    assert!(!errors.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    errors.sort_by_key(|error| (program_of(error), users_span(error)["line_start"].as_u64()));
    errors
}

/// The span that an error points at, outside of any macro.
fn users_span(error: &Value) -> &Value {
    let spans = error["spans"].as_array().unwrap();
    let mut span = spans.iter().find(|span| span["is_primary"] == true).unwrap();
    while span["expansion"].is_object() {
        span = &span["expansion"]["span"];
    }
    span
}

fn program_of(error: &Value) -> String {
    let path = users_span(error)["file_name"].as_str().unwrap();
    path.rsplit(['/', '\\']).next().unwrap().into()
}

#[test]
fn each_mistake_gives_one_error_on_its_token() {
    let (errors, mut own_words, mut whole_text) = (errors(), String::new(), String::new());
    for error in &errors {
        let span = users_span(error);
        let [line, start, end] = ["line_start", "column_start", "column_end"].map(|key| &span[key]);
        let (program, message) = (program_of(error), error["message"].as_str().unwrap());
        writeln!(own_words, "{program}:{line}:{start}-{end} {message}").unwrap();
        // The library's own files are named by a path that differs between machines.
        let lines = error["rendered"].as_str().unwrap().lines();
        let is_portable = |line: &&str| !line.contains("--> ") || line.contains("--> src");
        // Nor should an edit that moves one of their lines change the text.
        let without_number = |line: &str| {
            line.replacen(
                line.split('|').next().filter(|_| line.contains(" |")).unwrap_or(""),
                "",
                1,
            )
        };
        lines.filter(is_portable).for_each(|line| whole_text += &(without_number(line) + "\n"));
    }
    snapshot("diagnostics", &own_words);
    let version = Command::new("rustc").arg("--version").output().unwrap().stdout;
    if version.starts_with(COMPILER_OF_THE_WHOLE_TEXT.as_bytes()) {
        snapshot("diagnostics_in_full", &whole_text.replace('\\', "/"));
    }

    for program in std::fs::read_dir("diagnostics").unwrap().map(Result::unwrap) {
        let source = std::fs::read_to_string(program.path()).unwrap();
        // A type that is no element also lacks the private trait that seals those.
        let mistakes = source.matches("wht!(").count() + 2 * source.matches("Plan<").count();
        let own = errors.iter().filter(|error| *program_of(error) == program.file_name());
        assert_eq!(own.count(), mistakes, "{:?}", program.file_name());
    }
}
