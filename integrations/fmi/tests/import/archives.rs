//! Archives that are damaged, incomplete or too large.

use std::fs;

use super::*;

fn try_open(package: &Package) -> Result<Fmu, devs_fmi::import::ImportError> {
    Fmu::open(package.pack())
}

fn renamed(rename: impl Fn(&str) -> String) -> Package {
    Package(probe(3).0.into_iter().map(|(name, bytes)| (rename(&name), bytes)).collect())
}

/// Opens the probe after a change to a field of one entry in the archive's directory.
fn patched(entry: &str, offset: usize, field: u32) -> Result<Fmu, devs_fmi::import::ImportError> {
    let file = probe(3).pack();
    let mut bytes = fs::read(&file).unwrap();
    let name = bytes.windows(entry.len()).rposition(|window| window == entry.as_bytes()).unwrap();
    // The name follows 46 bytes of fields.
    bytes[name - 46 + offset..][..4].copy_from_slice(&field.to_le_bytes());
    fs::write(&file, bytes).unwrap();
    Fmu::open(file)
}

const CHECKSUM: usize = 16;
const SIZE: usize = 24;

#[test]
fn a_damaged_archive_is_named() -> Checked {
    let file = probe(3).pack();
    let whole = fs::read(&file)?;
    for bytes in [&[][..], b"<html>", &whole[..whole.len() / 2]] {
        fs::write(&file, bytes)?;
        assert_refused(Fmu::open(&file), &format!("{}: this is no ZIP archive", file.display()));
    }
    assert_refused(Fmu::open("missing.fmu"), "missing.fmu: ");
    assert_refused(Fmu::open(env!("CARGO_MANIFEST_DIR")), "this is a folder");
    assert_refused(patched("resources/", CHECKSUM, 1), "cannot unpack `resources/data/number.txt`");
    Ok(())
}

#[test]
fn what_is_missing_is_named() {
    let without = |folder, other| try_open(&renamed(|name| name.replace(folder, other)));
    assert_refused(without("modelDescription", "other"), "has no `modelDescription.xml`");
    assert_refused(try_open(&renamed(|name| format!("Probe/{name}"))), "must be at the top");
    assert_refused(without("binaries", "sources"), "it has only sources");
    let foreign = without(std::env::consts::ARCH, "vax");
    assert_refused(foreign.clone(), "no binary for this platform");
    assert_refused(foreign, "it has binaries for vax-");

    let mut package = probe(3);
    let mut open_with = |binary| {
        // The binary is the first file in order of name.
        *package.0.values_mut().next().unwrap() = binary;
        try_open(&package)
    };
    assert_refused(open_with(b"not code".to_vec()), "cannot load `binaries");
    assert_refused(
        open_with(units::compile("probe", 2, &[])),
        "no function `fmi3InstantiateCoSimulation`",
    );
}

#[test]
fn backslashes_and_dots_in_names_are_understood() -> Checked {
    let fmu = try_open(&renamed(|name| format!("./{}", name.replace('/', "\\"))))?;
    assert_eq!(start(tank(&fmu)).model().get::<f64>("resource")?, 42.5);
    Ok(())
}

#[test]
fn nothing_is_unpacked_outside_the_folder() -> Checked {
    let target = tempfile::tempdir()?;
    let sibling = target.path().file_name().unwrap().display();
    let absolute = target.path().join("file").display().to_string();
    for name in [format!("../{sibling}/file"), format!("a\\..\\..\\{sibling}\\file"), absolute] {
        let mut package = probe(3);
        package.0.insert(name, vec![1]);
        assert_refused(try_open(&package), "would be unpacked outside");
    }

    let file = probe(3).pack();
    let mut zip =
        zip::ZipWriter::new_append(fs::File::options().read(true).write(true).open(&file)?)?;
    let options = zip::write::SimpleFileOptions::default();
    zip.add_symlink("link", target.path().display(), options)?;
    zip.start_file("link/file", options)?;
    zip.finish()?;
    assert_refused(Fmu::open(file), "cannot unpack `link/file`");
    assert_eq!(fs::read_dir(&target)?.count(), 0);
    Ok(())
}

#[test]
fn unpacking_is_bounded() -> Checked {
    assert_refused(patched("resources/", SIZE, 2), "cannot unpack `resources/data/number.txt`");
    assert_refused(patched("modelDescription", SIZE, 300 << 20), "more than 256 MiB");
    let mut package = probe(3);
    package.0.insert("a/".repeat(65) + "b", vec![]);
    assert_refused(try_open(&package), "nest more than 64 deep");

    // Each of the three files claims almost 4 GiB.
    let file = probe(3).pack();
    let mut bytes = fs::read(&file)?;
    for at in 0..bytes.len() - 46 {
        if bytes[at..].starts_with(b"PK\x01\x02") {
            bytes[at + SIZE + 3] = 0xf0;
        }
    }
    fs::write(&file, bytes)?;
    assert_refused(Fmu::open(&file), "would unpack to more than 8 GiB");

    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for number in 0..=devs_fmi::import::limits::ENTRIES {
        zip.add_directory(number.to_string(), zip::write::SimpleFileOptions::default())?;
    }
    fs::write(&file, zip.finish()?.into_inner())?;
    assert_refused(Fmu::open(&file), "more than 100000 entries");
    Ok(())
}
