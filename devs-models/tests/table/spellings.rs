//! One table, saved in many ways.

use std::time::Duration;

use devs_models::table::{DateOrder, DecimalMark, Reader};

use crate::daily;

const PLAIN: &str = "date,rain_mm,pet_mm\n2024-01-31,1234.5,0\n2024-02-01,0.25,3\n";

#[track_caller]
fn same(file: impl AsRef<[u8]>) {
    let table = daily().parse(file.as_ref()).unwrap();
    assert_eq!(table.rows(), [[1234.5, 0.0], [0.25, 3.0]]);
    let dates: Vec<_> = table.dates().iter().map(|date| date.date().to_string()).collect();
    assert_eq!(dates, ["2024-01-31", "2024-02-01"]);
}

#[test]
fn encodings() {
    for text in [PLAIN.to_owned(), format!("\u{feff}{PLAIN}")] {
        same(&text);
        same(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        same(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    assert_eq!(Reader::new(["Débit"]).parse(b"D\xC9BIT\n4").unwrap().rows(), [[4.0]]);
    let cyrillic = Reader::new(["час"]).encoding("windows-1251");
    assert_eq!(cyrillic.parse(b"\xF7\xE0\xF1\n4").unwrap().rows(), [[4.0]]);
}

#[test]
fn layouts() {
    for (from, to) in [(",", ";"), (",", "\t"), (",", " , "), ("\n", "\r\n"), ("\n", "\r")] {
        same(PLAIN.replace(from, to));
    }
    same(PLAIN.trim_end());
    same(PLAIN.replacen('\n', "\n,(mm),m3/s\n", 1));
    same(PLAIN.replace('\n', ",\n\n,,,\n"));
    same(format!("sep=,\n\"Rain, by date\n\n{PLAIN}\x1a"));
    same("PET (mm);Note;Rain mm;DATE\n0;\"a;\nb\";1.234,5;2024-01-31\n3;5\";0,25;2024-02-01");
}

#[test]
fn lines_count_titles_blank_rows_and_breaks_in_cells() {
    let table = Reader::new(["x"]).parse(b"Title\r\nx,note\r\n\r\n1,\"a\r\nb\"\r\n,\r\n\r\n2,c");
    assert_eq!(table.unwrap().lines(), [4, 8]);
}

#[test]
fn numbers() {
    for number in ["\"1,234.5\"", "\"1 234,5\"", "1'234.50", "+1.2345E+03", "１２３４．５"] {
        same(PLAIN.replace("1234.5", number));
    }
    let read = |reader: Reader<1>, file: &str| reader.parse(file.as_bytes()).unwrap().rows()[0][0];
    let x = || Reader::new(["x"]);
    assert_eq!(read(x(), "x;y\n1,234\n0,5"), 1.234);
    assert_eq!(read(x(), "x;y\n1.234\n0,5"), 1234.0);
    assert_eq!(read(x(), "x,y\n−1.234"), -1.234);
    assert_eq!(read(x().decimal_mark(DecimalMark::Point), "x;y\n1,234"), 1234.0);
}

#[test]
fn dates() {
    for (first, second) in [
        ("31/01/2024", "01/02/2024"),
        ("1/31/2024", "2/1/2024"),
        ("31.01.24", "01.02.24"),
        ("2024/1/31", "2024/2/1"),
        ("20240131", "20240201"),
        ("31-Jan-24", "1 February 2024"),
        ("\"Jan 31, 2024\"", "Feb 1 2024"),
        ("45322", "45323"),
        ("2024-01-31T00:00:00Z", "2024-02-01 00:00"),
        ("1/31/2024 0:00", "2/1/2024 12:00 AM"),
        ("2024-01-31 9:00+01:00", "2024-02-01 09:00:00.0+02:00"),
    ] {
        same(PLAIN.replace("2024-01-31", first).replace("2024-02-01", second));
    }
}

#[test]
fn the_order_comes_from_a_later_row_or_from_the_option() {
    let first = |order: Option<DateOrder>, file: &str| {
        let table = Reader::new([]).dates("date").date_order(order).parse(file.as_bytes());
        table.unwrap().dates()[0].date().to_string()
    };
    assert_eq!(first(None, "date\n01/02/2024\n13/02/2024"), "2024-02-01");
    assert_eq!(first(None, "date\n01/02/2024\n01/13/2024"), "2024-01-02");
    assert_eq!(first(None, "date\n01.02.99"), "1999-02-01");
    assert_eq!(first(Some(DateOrder::MonthFirst), "date\n01/02/2024"), "2024-01-02");
}

#[test]
fn an_hour_that_the_clocks_repeat_is_a_step() {
    let hourly = Reader::new([]).dates("date").step(Duration::from_secs(3600));
    let table = hourly.parse(b"date\n2024-10-27T02:00+02:00\n2024-10-27T02:00+01:00");
    assert_eq!(table.unwrap().lines(), [2, 3]);
}
