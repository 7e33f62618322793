use wht::wht;

fn main() {
    wht!(6, sequency)([1; 8]);
    wht!(0, sequency)([1; 8]);
    wht!(2048, sequency)([1; 8]);
    wht!(99999999999999999999999, sequency)([1; 8]);
    wht!(-8, sequency)([1; 8]);
    wht!(N, sequency)([1; 8]);
    wht!(2 * 4, sequency)([1; 8]);
    wht!([8, 3], paley)([1; 8]);
    wht!([64, 32], paley)([1; 8]);
    wht!([2, 2, 2], paley)([1; 8]);
    wht!()([1; 8]);
}
