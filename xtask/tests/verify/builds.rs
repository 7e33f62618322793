//! What must build, what must not, and where.

use std::io::Write;
use std::process::{Command, Stdio};

/// The compiler's errors for `tuning.rs` with one size replaced.
fn errors_with(name: &str, value: &str) -> String {
    let source = std::fs::read_to_string("../crates/wht/src/tuning.rs").unwrap();
    let (before, rest) = source.split_once(&format!("pub const {name}: ")).unwrap();
    let ((kind, _), (_, after)) = (rest.split_once(" =").unwrap(), rest.split_once(';').unwrap());
    let mut rustc = Command::new("rustc")
        .args(["-", "--edition=2024", "--crate-type=lib", "--emit=metadata", "--cap-lints=allow"])
        .args(["--out-dir", env!("CARGO_TARGET_TMPDIR")])
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = rustc.stdin.take().unwrap();
    write!(input, "{before}pub const {name}: {kind} = {value};{after}").unwrap();
    drop(input);
    String::from_utf8(rustc.wait_with_output().unwrap().stderr).unwrap()
}

#[test]
fn a_size_that_would_give_wrong_sums_does_not_build() {
    assert_eq!(errors_with("TASK_BYTES", "1 << 10"), "");
    for (name, value, reason) in [
        ("FAR_PASS_BITS", "2", "kernels for eight lines"),
        ("TASK_BYTES", "3 << 10", "by a mask"),
        ("COLUMN_RANGE_BYTES", "1000", "whole vectors"),
        ("L1_BLOCK_BYTES", "24 << 10", "whole bytes of signs"),
        ("GATHERED_ROW_LEN", "1 << 10", "fill their buffer"),
    ] {
        assert!(errors_with(name, value).contains(reason), "{name} = {value}");
    }
}

/// Windows refuses to replace a program that is running, and `verify` builds this package's.
#[test]
#[cfg(unix)]
fn the_alias_runs_a_program_that_the_tests_do_not_replace() {
    let output = Command::new(env!("CARGO"))
        .args(["--config", "target.'cfg(all())'.runner = 'realpath'", "xtask"])
        .output()
        .unwrap();
    let running = String::from_utf8(output.stdout).unwrap();
    let tested = std::fs::canonicalize(env!("CARGO_BIN_EXE_xtask")).unwrap();
    assert!(running.trim().ends_with("/xtask") && tested != *running.trim(), "{running}");
}

/// Clippy knows when an intrinsic became stable, but not when it became safe.
#[test]
fn the_prefetch_is_left_to_compilers_on_which_it_is_safe() {
    let source = std::fs::read_to_string("../crates/wht/src/simd/x86.rs").unwrap();
    let items = syn::parse_file(&source).unwrap().items;
    let texts = items.iter().map(|item| quote::quote!(#item).to_string());
    let users: Vec<String> = texts.filter(|text| text.contains("_mm_prefetch")).collect();
    assert!(matches!(&users[..], [user] if user.contains("# [cfg (has_safe_prefetch)]")));
}

#[test]
fn the_workflows_use_no_action_of_a_retired_runtime() {
    for workflow in std::fs::read_dir("../.github/workflows").unwrap() {
        let text = std::fs::read_to_string(workflow.unwrap().path()).unwrap();
        for line in text.lines().filter(|line| line.contains("uses: actions/")) {
            let major = line.split_once("# v").unwrap().1.split('.').next().unwrap();
            // Both actions run on Node.js 24 from this version on.
            assert!(major.parse::<u32>().unwrap() >= 6, "{line}");
        }
    }
}
