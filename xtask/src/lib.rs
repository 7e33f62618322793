//! What the commands and the checks have in common.

pub mod counting;
pub mod listing;
pub mod pictures;
pub mod svg;

pub use wht_definition as definition;
