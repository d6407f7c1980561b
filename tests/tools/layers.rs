//! The modules of `devs-runtime` depend on each other in the order of the architecture page.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)).unwrap()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter((path.extension() == Some("rs".as_ref())).then_some(path)),
    }
}

/// The row in the page's table of each module, and of each item that the crate's root re-exports.
fn rows() -> HashMap<String, usize> {
    let (page, root) = (read("docs/architecture.md"), read("devs-runtime/src/lib.rs"));
    let table = page.lines().skip_while(|line| !line.starts_with("| module")).skip(2);
    let mut rows = HashMap::new();
    for (row, line) in table.take_while(|line| line.starts_with('|')).enumerate() {
        rows.extend(words(line.split('|').nth(1).unwrap()).map(|name| (name.to_owned(), row)));
    }
    for line in root.lines().filter_map(|line| line.strip_prefix("pub use ")) {
        if let Some(&row) = words(line).next().and_then(|module| rows.get(module)) {
            let items = words(line).filter(|word| word.starts_with(char::is_uppercase));
            rows.extend(items.map(|item| (item.to_owned(), row)));
        }
    }
    rows
}

#[test]
fn no_module_uses_one_that_stands_after_it() {
    let (rows, mut uses) = (rows(), 0);
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../devs-runtime/src");
    for file in sources(root.clone()).into_iter().filter(|file| *file != root.join("lib.rs")) {
        let relative = file.strip_prefix(&root).unwrap().to_str().unwrap();
        let own = rows.get(words(relative).next().unwrap()).expect(relative);
        let source = read(&file);
        let code: String = source.lines().filter_map(|line| line.split("//").next()).collect();
        for path in code.split("crate::").skip(1) {
            let used = match path.strip_prefix('{') {
                Some(list) => words(list.split('}').next().unwrap()).collect(),
                None => Vec::from_iter(words(path).next()),
            };
            for (name, row) in used.into_iter().filter_map(|name| rows.get_key_value(name)) {
                assert!(row <= own, "{relative} uses `{name}`");
                uses += 1;
            }
        }
    }
    assert!(uses > 500, "the imports were not found");
}
