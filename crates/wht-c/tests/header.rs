//! `include/wht.h` is what cbindgen makes of the source. `WHT_HEADER=overwrite` makes it anew.

#[test]
fn the_header_is_current() {
    let config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    let bindings = cbindgen::Builder::new().with_config(config).with_src("src/lib.rs").generate();
    let mut generated = Vec::new();
    bindings.unwrap().write(&mut generated);
    if std::env::var("WHT_HEADER").is_ok_and(|mode| mode == "overwrite") {
        std::fs::write("include/wht.h", &generated).unwrap();
    }
    let is_current = std::fs::read("include/wht.h").unwrap() == generated;
    assert!(is_current, "run `WHT_HEADER=overwrite cargo test -p wht-c`, and review the change");
}
