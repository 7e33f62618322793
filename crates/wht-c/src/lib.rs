//! The C library. Its headers are in `include`, and `docs/c.md` is its manual.

mod buffers;
/// cbindgen:ignore
mod fht;
mod new;
mod options;
mod plan;
mod status;
