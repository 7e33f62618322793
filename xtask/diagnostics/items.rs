use wht::wht;

wht!(pub walsh, 8, sequency);
wht!(pub fn, 8, sequency);
wht!(const fn generic, 8, sequency);
wht!(fn text<String>, 8, sequency);
wht!(fn two<i32, i64>, 8, sequency);
wht!(fn no_comma 8, sequency);
wht!(const fn divides<i32>, 8, sequency, inverse);
wht!(fn twelve, 12, sequency);

fn main() {
    twelve([1; 12]);
}
