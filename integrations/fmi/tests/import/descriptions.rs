//! Descriptions as other tools write them, and wrong ones.

use super::*;

#[test]
fn other_encodings_and_a_vendors_additions_are_read() -> Checked {
    let package = probe(2)
        .edit("gain", "Verstärkung &amp; mehr")
        .edit("<CoSimulation ", "<CoSimulation vendor:speed='9' ")
        .edit("<ModelVariables>", "<!-- note --><Vendor><ScalarVariable/></Vendor><ModelVariables>")
        .edit("\n", "\r\n");
    let text = String::from_utf8(package.0["modelDescription.xml"].clone())?;
    let marked = format!("\u{feff}{text}");
    let latin = text.replace("UTF-8", "ISO-8859-1").chars().map(|char| char as u8).collect();
    for bytes in
        [marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), marked.into_bytes(), latin]
    {
        let mut package = probe(2);
        package.0.insert("modelDescription.xml".into(), bytes);
        let mut sim = start(tank(&open(package)).set("Verstärkung & mehr", 4.0));
        assert_eq!(levels(&mut sim, 1.0)[1], (1.0, 4.0));
    }
    Ok(())
}

#[test]
fn a_mistake_is_given_with_its_line() {
    let deep = "<a>".repeat(100_000);
    for (old, new, part) in [
        (r#""3.0""#, r#""1.0""#, "modelDescription.xml: line 2: this is FMI 1.0"),
        ("fmiModelDescription", "html", "line 2: the root is <html>"),
        ("<CoSimulation", "<ModelExchange", "export the unit for co-simulation"),
        ("modelIdentifier", "name", "line 3: the attribute `modelIdentifier` is missing"),
        (
            r#"State="true""#,
            r#"State="yes""#,
            "line 3: `canGetAndSetFMUState` must be true or false",
        ),
        (r#""1e-5""#, r#""0,1""#, "line 8: `tolerance` must be a number"),
        (r#""gain""#, r#""time""#, "line 12: two variables have the name `time`"),
        ("<Float32", "<Float16", "<Float16> is no type of variable"),
        ("independent", "free", "line 10: `free` is no causality"),
        ("</TypeDefinitions>", "", "not well-formed XML"),
        ("</fmiModelDescription>", "", "the file ends within <fmiModelDescription>"),
        ("<ModelVariables>", &deep, "line 9: elements nest more than 64 deep"),
        ("Probe", "&entity;", "line 2: this is not well-formed XML"),
        (r#"Identifier="probe""#, r#"Identifier="../../probe""#, "no binary for this platform"),
    ] {
        assert_refused(Fmu::open(probe(3).edit(old, new).pack()), part);
    }
}
