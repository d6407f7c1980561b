//! Each refusal gives its line and its cause.

use crate::daily;

#[track_caller]
fn refused(file: &str, line: Option<usize>, cause: &str) {
    let error = daily().parse(file.as_bytes()).unwrap_err();
    assert_eq!(error.line(), line, "{error}");
    assert!(error.to_string().contains(cause), "{error}");
}

#[test]
fn bad_rows() {
    for (row, cause) in [
        ("2024-03-01;1;1", "leaves a gap after the date of the row before, 2024-02-28"),
        ("2024-02-28;1;1", "repeats"),
        ("2024-02-27;1;1", "is earlier"),
        ("2024-02-28 12:00;1;1", "too soon"),
        ("2024-02-30;1;1", "is not a date"),
        ("2024-02-29;;1", "`rain_mm` is missing"),
        ("2024-02-29;1;#N/A", "`pet_mm` is missing"),
        ("2024-02-29;1", "`pet_mm` is missing"),
        (";1;1", "`date` is missing"),
        ("2024-02-29;-9999;1", "is below 0"),
        ("2024-02-29;1e999;1", "is not a finite number"),
        ("2024-02-29;1 2;1", "is not a finite number"),
        ("2024-02-29;1,234;1", "is ambiguous: 1234 or 1.234"),
        ("2024-02-29;1;1;a;b", "5 fields"),
        ("2024-02-29;1;1;\"a\n2024-03-01;1;1", "never closed"),
    ] {
        refused(&format!("date;rain_mm;pet_mm;note\n2024-02-28;0;0\n\n{row}\n"), Some(4), cause);
    }
}

#[test]
fn dates_that_stay_ambiguous_or_change_their_order() {
    let file = |a, b| format!("date,rain_mm,pet_mm\n{a},0,0\n{b},0,0\n");
    refused(&file("01/01/2024", "02/01/2024"), Some(3), "ambiguous: 2024-01-02 or 2024-02-01");
    refused(&file("13/01/2024", "01/14/2024"), Some(3), "has the month first");
}

#[test]
fn bad_files() {
    refused("date,rain_mm,pet_mm\n2024-01-31,mm,mm\n", Some(2), "not a finite number");
    refused(" \n", None, "empty");
    refused("PK\x03\x04", None, "workbook");
    refused("1,2,3\n", None, "no header");
    refused("Title\ndate,rain_mm\n", Some(2), "no column `pet_mm`");
    refused("date,rain_mm,pet_mm,DATE\n", Some(1), "two columns are named `date`");
    refused("date,rain_mm,pet_mm\n,,\n", Some(1), "no rows");
    assert!(daily().read("absent.csv").unwrap_err().to_string().starts_with("absent.csv: "));
}
