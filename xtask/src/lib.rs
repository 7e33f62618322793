//! What the commands and the checks have in common.

pub mod counting;
pub mod definition;
pub mod listing;
pub mod pictures;
pub mod svg;
