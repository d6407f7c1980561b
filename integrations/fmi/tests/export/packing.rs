//! What `devs-fmu` says when it cannot pack a unit.

use crate::devs_fmu;

#[test]
fn an_error_names_its_cause() {
    for (arguments, expected) in [
        (&["nowhere"][..], "error: there is no nowhere"),
        (&["--example", "absent"], "error: cargo could not build"),
        (&["--example", "test_twice"], "error: the variable \"level\": the name is taken"),
        (&["--example", "rain_gauge", "-o", "nowhere/a.fmu"], "error: cannot write nowhere/a.fmu"),
    ] {
        let output = devs_fmu(arguments);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{errors}");
        assert!(errors.lines().last().unwrap().starts_with(expected), "{errors}");
    }
}
