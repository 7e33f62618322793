fn pixels(_: wht::Plan<u8>) {}

fn main() {}
