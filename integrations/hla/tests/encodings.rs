//! Encodings against bytes worked out from the rules of IEEE 1516.2-2010, section 4.13.

use std::fmt::Debug;

use devs_hla::data::{Data, from_bytes, to_bytes};
use devs_models::polynomial::Polynomial;
use devs_runtime::Ticks;

fn bytes(hex: &str) -> Vec<u8> {
    let digits = hex.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

#[track_caller]
fn check<T: Data + Debug + PartialEq>(value: T, hex: &str) {
    assert_eq!(to_bytes(&value), bytes(hex));
    assert_eq!(from_bytes(&bytes(hex)), Ok(value));
}

#[track_caller]
fn refusal<T: Data + Debug>(hex: &str) -> String {
    from_bytes::<T>(&bytes(hex)).unwrap_err().to_string()
}

#[derive(Debug, PartialEq)]
struct Mixed {
    a: u8,
    b: bool,
    c: f64,
}
devs_hla::record!(Mixed { a: u8, b: bool, c as "Third": f64 });

#[derive(Debug, PartialEq)]
struct Odd {
    number: i32,
    r#type: u8,
}
devs_hla::record!(Odd { number: i32, r#type: u8 });

#[derive(Debug, PartialEq)]
struct Nested {
    first: u8,
    list: Vec<f64>,
    odd: Odd,
    last: i16,
}
devs_hla::record!(Nested { first: u8, list: Vec<f64>, odd: Odd, last: i16 });

#[derive(Debug, PartialEq)]
enum Light {
    Red = 10,
    Green,
}
devs_hla::enumerated!(Light { Red, Green });

#[test]
fn basic_values_are_big_endian() {
    check(0xabu8, "ab");
    check(-2i16, "fffe");
    check(0x0102_0304i32, "01020304");
    check(i64::MIN, "80000000 00000000");
    check(u64::MAX - 1, "ffffffff fffffffe");
    check(258usize, "00000000 00000102");
    check(1.0f32, "3f800000");
    check(-2.5f64, "c0040000 00000000");
    check(true, "00000001");
    check(Light::Green, "00000001");
    check(Ticks::from_micros(1), "00000000 000003e8");
    check((), "00");
}

#[test]
fn text_is_counted_utf_16() {
    check(String::new(), "00000000");
    check("Hé€😀".to_owned(), "00000005 0048 00e9 20ac d83d de00");
}

#[test]
fn a_field_starts_at_a_multiple_of_its_boundary() {
    check(Mixed { a: 1, b: true, c: 2.0 }, "01 000000 00000001 40000000 00000000");
    let nested = Nested { first: 1, list: vec![2.0], odd: Odd { number: 3, r#type: 4 }, last: 5 };
    check(nested, "01 00000000000000 00000001 00000000 40000000 00000000 00000003 04 00 0005");
}

#[test]
fn elements_are_padded_except_the_last() {
    let odd = |number| Odd { number, r#type: 9 };
    check([odd(1), odd(2)], "00000001 09 000000 00000002 09");
    check(vec![1u8, 2, 3], "00000003 010203");
    check(vec![1.0f64], "00000001 00000000 3ff00000 00000000");
    check(Vec::<f64>::new(), "00000000 00000000");
}

#[test]
fn padding_at_the_end_may_be_there_or_not() {
    assert_eq!(from_bytes(&bytes("00000001 09 000000")), Ok(Odd { number: 1, r#type: 9 }));
    assert_eq!(from_bytes(&bytes("00000000")), Ok(Vec::<f64>::new()));
    assert_eq!(from_bytes(&[]), Ok(()));
}

#[test]
fn a_polynomial_is_its_coefficients() {
    check(Polynomial::new([1.0, -2.0]), "3ff00000 00000000 c0000000 00000000");
    assert_eq!(vec![Polynomial::new([1.0, -2.0])].after(3.0), [Polynomial::new([-5.0, -2.0])]);
}

#[test]
fn wrong_bytes_are_refused_with_their_place() {
    assert_eq!(refusal::<i32>("00000000 00000001"), "it has 8 bytes, and its type takes only 4");
    assert_eq!(
        refusal::<Mixed>("01000000 00000001 40"),
        "`Third`: it has 9 bytes, and needs at least 16"
    );
    assert_eq!(refusal::<Odd>("00000001"), "`type`: it has 4 bytes, and needs at least 5");
    assert_eq!(refusal::<Vec<bool>>("00000001 00000002"), "`[0]`: an HLAboolean is 0 or 1, not 2");
    assert_eq!(refusal::<Vec<u8>>("7fffffff 01"), "it claims 2147483647 elements in 1 bytes");
    assert_eq!(refusal::<Vec<u8>>("ffffffff"), "it claims -1 elements in 0 bytes");
    assert_eq!(refusal::<String>("00000001 d83d"), "it is not UTF-16 text");
    assert_eq!(refusal::<Light>("ffffffff"), "-1 is no Light");
}
