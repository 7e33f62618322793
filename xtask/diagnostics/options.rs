use wht::wht;

fn main() {
    wht!(8, paley inverse)([1; 8]);
    wht!(8, paley, backwards)([1; 8]);
    wht!(8, paley, inverse, inverse)([1; 8]);
    wht!(8, paley, norm)([1; 8]);
    wht!(8, paley, norm = unit)([1; 8]);
    wht!(8, paley, via = fast)([1; 8]);
    wht!(8, sequency, via = bespalov)([1; 8]);
    wht!(8, sequency, inverse)([1; 8]);
}
