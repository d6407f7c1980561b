//! A save that fails changes nothing.

use std::fs;

use devs_runtime::FileCause;
use devs_runtime::prelude::*;

use crate::model::at_15;
use crate::values::Holder;
use crate::{Folder, NAMES};

#[test]
fn a_failed_save_leaves_the_previous_file_and_no_other() {
    for name in NAMES {
        let folder = Folder::new("failed");
        let file = folder.file(name, "earlier");
        let mut value = vec![Some(Some(1)); 100_000];
        value.push(Some(None));
        let error = Simulation::new(Holder { value }).unwrap().save(&file).unwrap_err();
        assert_eq!((error.file(), error.path()), (Some(&*file), "state.value[100000]"));
        assert_eq!(fs::read(&file).unwrap(), b"earlier");
        assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 1);
    }
}

#[test]
fn a_folder_or_a_missing_one_is_an_error_of_the_disk() {
    let folder = Folder::new("missing");
    for file in [folder.0.clone(), folder.0.join("no/such.json")] {
        for error in [at_15().save(&file).unwrap_err(), at_15().load(&file).unwrap_err()] {
            assert!(matches!(error.cause(), FileCause::Io(_)), "{error}");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_link_and_the_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new("link");
    let (file, link) = (folder.file("a.json", ""), folder.0.join("b.json"));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&file, &link).unwrap();
    at_15().save(&link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
    at_15().load(file).unwrap();
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_does_not_exist_yet_is_followed() {
    use std::os::unix::fs::symlink;
    let folder = Folder::new("dangling");
    let inside = |name| folder.0.join(name);
    symlink("second.json", inside("first.json")).unwrap();
    symlink(inside("state.json"), inside("second.json")).unwrap();
    at_15().save(inside("first.json")).unwrap();
    assert!(inside("first.json").is_symlink() && inside("second.json").is_symlink());
    at_15().load(inside("state.json")).unwrap();

    symlink("loop.json", inside("loop.json")).unwrap();
    assert!(at_15().save(inside("loop.json")).unwrap_err().to_string().contains("circle"));
    assert!(inside("loop.json").is_symlink());
}
