//! The imports of `devs-runtime` point one way: between its layers, in the order of the architecture
//! page, and between the files of `engine/` and of `multi/`.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

/// The segments of a path. That of a module starts below the crate's root.
type Segments = Vec<String>;

/// For each file, the other files that it uses, and the names that it takes from each.
type Imports = BTreeMap<String, BTreeMap<String, BTreeSet<String>>>;

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The words and the punctuation of some code, without its comments and its unit tests.
fn tokens(source: &str) -> Vec<&str> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut tokens = Vec::new();
    for line in code.lines() {
        let mut rest = line.split("//").next().unwrap().trim_start();
        while let Some(first) = rest.chars().next() {
            let len = match rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()) {
                0 if rest.starts_with("::") => 2,
                0 => first.len_utf8(),
                word => word,
            };
            tokens.push(&rest[..len]);
            rest = rest[len..].trim_start();
        }
    }
    tokens
}

/// Takes one path from the front of `tokens`, or all those of a tree such as `a::{b, c::d as e}`. Each
/// comes with the name that it would be imported as.
fn take_paths(tokens: &mut &[&str], mut path: Segments) -> Vec<(String, Segments)> {
    while let [word, rest @ ..] = *tokens
        && (word.starts_with(is_in_word) || *word == "*")
    {
        path.push(word.to_string());
        *tokens = rest;
        match *tokens {
            ["::", "{", rest @ ..] => {
                *tokens = rest;
                let mut paths = Vec::new();
                while tokens[0] != "}" {
                    paths.extend(take_paths(tokens, path.clone()));
                    *tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
                }
                *tokens = &tokens[1..];
                return paths;
            }
            ["::", rest @ ..] => *tokens = rest,
            ["as", name, rest @ ..] => {
                *tokens = rest;
                return vec![(name.to_string(), path)];
            }
            _ => break,
        }
    }
    vec![(path.last().unwrap().clone(), path)]
}

struct Module {
    file: String,
    /// Every path that it spells, in a `use` or in its code.
    paths: Vec<Segments>,
    /// For a `mod.rs` or `lib.rs`, the path behind each name that it imports or re-exports.
    names: BTreeMap<String, Segments>,
}

impl Module {
    fn parse(file: &str, source: &str) -> Self {
        let (mut paths, mut names) = (Vec::new(), BTreeMap::new());
        let (tokens, is_folder) = (tokens(source), file == "lib.rs" || file.ends_with("/mod.rs"));
        let (mut rest, mut previous) = (&tokens[..], "");
        while let [first, later @ ..] = rest {
            if first.starts_with(is_in_word) && later.first() == Some(&"::") {
                for (name, path) in take_paths(&mut rest, Vec::new()) {
                    if is_folder && previous == "use" {
                        // The prelude of `lib.rs` repeats names that stand above it.
                        names.entry(name).or_insert(path.clone());
                    }
                    paths.push(path);
                }
            } else {
                rest = later;
            }
            previous = first;
        }
        Self { file: file.to_owned(), paths, names }
    }
}

struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    /// From the path of each file below `src`, and its text.
    fn new(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let module = |(file, source): (String, String)| {
            let steps = file.strip_suffix(".rs").unwrap().split('/');
            let path = steps.filter(|step| !["lib", "mod"].contains(step)).map(String::from);
            (path.collect(), Module::parse(&file, &source))
        };
        Self(files.into_iter().map(module).collect())
    }

    fn runtime() -> Self {
        let (mut folders, mut files) = (vec![String::new()], Vec::new());
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(repository().join("devs-runtime/src").join(&folder)).unwrap()
            {
                let path = entry.unwrap().path();
                let name = format!("{folder}{}", path.file_name().unwrap().display());
                if path.is_dir() {
                    folders.push(name + "/");
                } else if name.ends_with(".rs") {
                    files.push((name, fs::read_to_string(path).unwrap().replace('\r', "")));
                }
            }
        }
        Self::new(files)
    }

    /// The module that defines what `path` names in the module `at`, unless that is in another crate.
    fn resolve(&self, at: &[String], path: &[String]) -> Option<Segments> {
        let mut at = at.to_vec();
        for (position, segment) in path.iter().enumerate() {
            let child = [&at[..], std::slice::from_ref(segment)].concat();
            match segment.as_str() {
                "crate" => at.clear(),
                "super" => _ = at.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) => at = child,
                _ if position == 0 => return None,
                name => match self.0[&at].names.get(name) {
                    Some(origin) => at = self.resolve(&at, origin)?,
                    None => break,
                },
            }
        }
        Some(at)
    }

    fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (at, module) in &self.0 {
            let used = imports.entry(module.file.clone()).or_default();
            for path in &module.paths {
                if let Some(other) = self.resolve(at, path).filter(|other| other != at) {
                    let names = used.entry(self.0[&other].file.clone()).or_default();
                    names.insert(path.last().unwrap().clone());
                }
            }
        }
        imports
    }
}

/// The shortest way from `start` back to itself through the files of a folder, if there is one.
fn circle<'a>(imports: &'a Imports, folder: &str, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(way) = ways.pop_front() {
        for next in imports[way[way.len() - 1]].keys().filter(|file| file.starts_with(folder)) {
            if next == start {
                return Some(way);
            } else if seen.insert(next) {
                ways.push_back([&way[..], &[next.as_str()]].concat());
            }
        }
    }
    None
}

/// A circle through each file of a folder that is on one, with the names that close it.
fn circles(imports: &Imports, folder: &str) -> BTreeSet<String> {
    let describe = |mut way: Vec<&str>| {
        let least = (0..way.len()).min_by_key(|&step| way[step]).unwrap();
        way.rotate_left(least);
        let steps = way.iter().zip(way.iter().cycle().skip(1));
        steps.map(|(&from, &to)| format!("{from} uses {:?} of {to}\n", imports[from][to])).collect()
    };
    let files = imports.keys().filter(|file| file.starts_with(folder));
    files.filter_map(|file| circle(imports, folder, file)).map(describe).collect()
}

/// The row of each top-level module in the first table of modules on the architecture page.
fn rows() -> BTreeMap<String, usize> {
    let page = fs::read_to_string(repository().join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| module")).skip(2);
    let mut rows = BTreeMap::new();
    for (row, line) in table.take_while(|line| line.starts_with('|')).enumerate() {
        let names = line.split('|').nth(1).unwrap().split('`').skip(1).step_by(2);
        rows.extend(names.map(|name| (name.to_owned(), row)));
    }
    rows
}

fn top_level(file: &str) -> &str {
    file.split(['/', '.']).next().unwrap()
}

#[test]
fn no_module_uses_one_that_stands_after_it() {
    let (rows, mut imports) = (rows(), Crate::runtime().imports());
    imports.remove("lib.rs");
    let modules = BTreeSet::from_iter(imports.keys().map(|file| top_level(file)));
    assert_eq!(modules, rows.keys().map(String::as_str).collect(), "the page lists other modules");
    assert!(imports.values().map(BTreeMap::len).sum::<usize>() > 500, "the imports were not found");

    let mut upward = Vec::new();
    for (file, used) in &imports {
        for (other, names) in used {
            if rows.get(top_level(other)).is_none_or(|&row| row > rows[top_level(file)]) {
                upward.push(format!("{file} uses {names:?} of {other}"));
            }
        }
    }
    assert!(upward.is_empty(), "imports from a later row:\n{}", upward.join("\n"));
}

fn assert_no_circle(folder: &str) {
    let imports = Crate::runtime().imports();
    assert!(imports.keys().any(|file| file.starts_with(folder)), "there is no {folder}");
    let circles = Vec::from_iter(circles(&imports, folder));
    assert!(circles.is_empty(), "circles of imports:\n\n{}", circles.join("\n"));
}

#[test]
fn the_files_of_the_engine_have_no_circle_of_imports() {
    assert_no_circle("engine/");
}

#[test]
fn the_files_of_multi_have_no_circle_of_imports() {
    assert_no_circle("multi/");
}

#[test]
fn a_circle_is_found_however_its_imports_are_spelled() {
    let count = |second: &str| {
        let files = [
            ("lib.rs", "pub use layer::First as Renamed;"),
            ("layer/mod.rs", "pub use first::First;"),
            ("layer/first.rs", "use super::second::Second;"),
            ("layer/second.rs", second),
        ];
        let files = files.map(|(file, source)| (file.to_owned(), source.to_owned()));
        circles(&Crate::new(files).imports(), "layer/").len()
    };
    for second in [
        "use super::first::First;",
        "use super::First;",
        "use super::first::*;",
        "use crate::{layer::{first::{self, Other,},}, More};",
        "use crate::Renamed;",
        "fn call() { super::first::function::<u8>() }",
    ] {
        assert_eq!(count(second), 1, "{second}");
    }
    for second in ["/// See [`super::First`].", "use other::first::First;"] {
        assert_eq!(count(second), 0, "{second}");
    }
}
