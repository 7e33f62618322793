use wht::wht;

fn main() {
    wht!(8)([1; 8]);
    wht!(8, gray)([1; 8]);
    wht!(8, "sequency")([1; 8]);
    wht!(8, linear)([1; 8]);
    wht!(8, linear(1, 2, 3))([1; 8]);
    wht!(8, linear(1, 2, 8))([1; 8]);
    wht!(8, linear(1, 2))([1; 8]);
    wht!(8, linear(1, 2, x))([1; 8]);
    wht!(8, linear(1, 2, 0x1_0000_0000))([1; 8]);
    wht!([8, 4], linear(1, 3, 7))([1; 8]);
}
