//! The compile errors of `wht!`, pinned in `tests/ui`.

#[test]
fn each_mistake_gives_one_error_on_its_token() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
    for entry in std::fs::read_dir("tests/ui").unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "rs") {
            let read = |extension| std::fs::read_to_string(path.with_extension(extension)).unwrap();
            let errors = read("stderr").lines().filter(|line| line.starts_with("error")).count();
            assert_eq!(errors, read("rs").matches("wht!(").count(), "{}", path.display());
        }
    }
}
