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

#[test]
fn columns_that_are_not_read_show_the_decimal_mark() {
    let read =
        |file: &str| Reader::new(["x"]).parse(file.as_bytes()).map(|table| table.rows()[0][0]);
    for (file, value) in [
        ("x\ty\n1.234\t0,5", 1234.0),
        ("y|x\n1|1.234\nNA|2\n0,5|3", 1234.0),
        ("x,y\n1.234,\"0,5\"", 1234.0),
        ("x\ty\n1.234\t1.234.567", 1234.0),
        ("x;y\n1.234;0.5", 1.234),
        ("x\ty\n1,234\t0,5", 1.234),
        ("x\ty\n1,234\t0.5", 1234.0),
        ("x\ty\n1.234\t0,5\n0.5\t0,5", 1.234),
        ("x\thost\n1.234\t192.168.100.200", 1.234),
        ("x\tday\n1.234\t31.01.2024", 1.234),
    ] {
        assert_eq!(read(file), Ok(value), "{file}");
    }
    for file in ["x\ty\tz\n1.234\t0,5\t0.5", "x\tnote\n1.234\t1,2\n2\tgauges"] {
        assert!(read(file).unwrap_err().to_string().contains("ambiguous"), "{file}");
    }
}

#[test]
fn a_year_of_two_digits_may_come_first() {
    let first = |order: Option<DateOrder>, dates: &str| {
        let file = format!("date\n{}", dates.replace('|', "\n"));
        let table = Reader::new([]).dates("date").date_order(order).parse(file.as_bytes());
        table.map(|table| table.dates()[0].date().to_string()).map_err(|error| error.to_string())
    };
    for dates in [
        "24-01-29|24-01-30|24-01-31",
        "24/01/29|24/01/30",
        "24.01.29|24.01.30",
        "24-Jan-29|24-Jan-30",
        "24-01-29|24-02-01",
        "24-01-29 09:00|24-01-29 10:00",
        "24-01-29",
    ] {
        assert!(first(None, dates).unwrap_err().contains("2024-01-29 or 2029-01-24"), "{dates}");
        assert_eq!(first(Some(DateOrder::YearFirst), dates).unwrap(), "2024-01-29");
    }
    for dates in ["29-01-24|30-01-24", "29/01/24", "29-Jan-24", "1/29/24|1/30/24"] {
        assert_eq!(first(None, dates).unwrap(), "2024-01-29", "{dates}");
    }
    assert_eq!(first(Some(DateOrder::DayFirst), "24-01-29|24-01-30").unwrap(), "2029-01-24");
    assert!(first(None, "99-01-29").unwrap_err().contains("year comes first"));
}

#[test]
fn titles_with_separators_and_line_breaks() {
    for header in [
        "date,\"Rain, mm\",pet_mm",
        "date,\"Rain\n(mm)\",\"PET;\r\nmm\"",
        "\"Date\n\",\"Rain |\tmm\",pet_mm",
        "date, \"Rain, mm\", \"PET, mm\"",
        "\"Rain, mm\"\ndate,rain_mm,pet_mm,\"Note,\nif any\"",
        "date,\"Rain,\nmm\",pet_mm\n,mm,mm",
    ] {
        same(PLAIN.replace("date,rain_mm,pet_mm", header));
    }
    same("Date;Rain, mm;PET, mm\n2024-01-31;1234,5;0\n2024-02-01;0,25;3");
    let table = Reader::new(["x"]).parse(b"\"a\nb, c\",x,y\n1,2,3").unwrap();
    assert_eq!((table.rows(), table.lines()), (&[[2.0]][..], &[3][..]));
    assert_eq!(Reader::new(["rain_mm"]).parse(b"\"Rain, mm\"\n4").unwrap().rows(), [[4.0]]);
    assert!(Reader::new(["rain_mm"]).parse(b"rain;mm\n4;5").is_err());
}
