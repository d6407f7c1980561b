//! Every page shows all its code, all that code is compiled, and every link leads somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{PAGES, PROGRAMS};

/// The pages whose doc tests are in another crate, each with the file that includes it.
const TESTED_ELSEWHERE: &[(&str, &str)] = &[
    ("../devs-runtime/src/tour.md", "../devs-runtime/src/lib.rs"),
    ("../docs/fmi-export.md", "../integrations/fmi/src/export/mod.rs"),
    ("../docs/fmi.md", "../integrations/fmi/src/import/mod.rs"),
    ("../docs/hla.md", "../integrations/hla/src/lib.rs"),
    ("../integrations/hla/README.md", "../integrations/hla/src/lib.rs"),
    ("../integrations/workflow/README.md", "../integrations/workflow/src/lib.rs"),
];

/// The kinds of block that are not Rust. Any other is taken for Rust, so a misspelt one is found.
const OTHER_LANGUAGES: &[&str] =
    &["c", "csv", "html", "js", "json", "mermaid", "python", "sh", "text", "toml", "xml"];

struct Block {
    /// What follows the opening fence.
    tags: String,
    line: usize,
    code: String,
}

struct Page {
    /// From this package's folder, where cargo runs its tests.
    path: PathBuf,
    /// All that is outside the blocks.
    prose: String,
    blocks: Vec<Block>,
}

impl Page {
    fn read(path: PathBuf) -> Self {
        let (mut prose, mut blocks) = (String::new(), Vec::new());
        let mut open: Option<Block> = None;
        for (line, text) in (1..).zip(read(&path).lines()) {
            match (text.trim().strip_prefix("```"), &mut open) {
                (Some(_), Some(_)) => blocks.extend(open.take()),
                (Some(tags), None) => {
                    open = Some(Block { tags: tags.into(), line, code: String::new() });
                }
                (None, Some(block)) => block.code.extend([text, "\n"]),
                (None, None) => prose.extend([text, "\n"]),
            }
        }
        assert!(open.is_none(), "{} ends within a block", path.display());
        Self { path, prose, blocks }
    }

    fn rust_blocks(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(|block| !OTHER_LANGUAGES.contains(&block.tags.as_str()))
    }

    fn has_doc_tests(&self) -> bool {
        let name = self.path.file_name().unwrap().to_str().unwrap();
        let includes = |line: &str| line.contains("doc = include_str!") && line.contains(name);
        PAGES.iter().any(|page| self.path == Path::new(page))
            || TESTED_ELSEWHERE.iter().any(|(page, source)| {
                self.path == Path::new(page) && read(Path::new(source)).lines().any(includes)
            })
    }

    /// Whether a program in this page's folder has these lines, in a row, at any indentation.
    fn has_program_with(&self, code: &str) -> bool {
        let unindented = |code: &str| -> String {
            code.lines().flat_map(|line| ["\n", line.trim()]).chain(["\n"]).collect()
        };
        let folder = self.path.with_extension("");
        let mut programs = PROGRAMS.iter().map(Path::new).filter(|path| path.starts_with(&folder));
        programs.any(|path| unindented(&read(path)).contains(&unindented(code)))
    }

    /// The targets of `[text](target)`, without those on the web.
    fn links(&self) -> Vec<String> {
        let outside_code: String = self.prose.split('`').step_by(2).collect();
        let targets = outside_code.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        targets.filter(|target| !target.contains("://")).map(String::from).collect()
    }

    /// Whether a heading has this anchor, as GitHub makes them.
    fn has_anchor(&self, anchor: &str) -> bool {
        self.prose.lines().filter(|line| line.starts_with('#')).any(|heading| {
            let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            words.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).eq(anchor.chars())
        })
    }
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn entries(folder: &str) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// The pages in `docs`, the READMEs of the repository and of its crates, and the tour.
fn manual() -> Vec<Page> {
    let crates = entries("..").chain(entries("../integrations"));
    let readmes = crates.map(|folder| folder.join("README.md")).filter(|path| path.exists());
    let docs = entries("../docs").filter(|path| path.extension().is_some_and(|end| end == "md"));
    let others = ["../README.md", "../devs-runtime/src/tour.md"].map(PathBuf::from);
    docs.chain(readmes).chain(others).map(Page::read).collect()
}

/// Fails with every fault that `find` has for a Rust block.
fn check_blocks(find: impl Fn(&Page, &Block) -> Option<&'static str>) {
    let mut faults = Vec::new();
    for page in manual() {
        for block in page.rust_blocks() {
            let place = format!("{}:{}", page.path.display(), block.line);
            faults.extend(find(&page, block).map(|fault| format!("{place}: {fault}")));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn no_line_is_hidden() {
    check_blocks(|_, block| {
        let hides = block.code.lines().any(|line| line.split_whitespace().next() == Some("#"));
        hides.then_some("rustdoc hides a line that starts with `#`, but readers see it")
    });
}

#[test]
fn every_block_is_compiled() {
    check_blocks(|page, block| match block.tags.split(',').next() {
        Some("rs") if page.has_program_with(&block.code) => None,
        Some("rs") => Some("this is not an excerpt of one of the page's `programs!`"),
        Some("rust") if block.tags.contains("ignore") => Some("use an `rs` excerpt, not `ignore`"),
        Some("rust") if page.has_doc_tests() => None,
        Some("rust") => Some("add this page to `pages!`"),
        _ => Some("mark this block `rust` or `rs`, or with one of `OTHER_LANGUAGES`"),
    });
}

#[test]
fn every_link_resolves() {
    let mut faults = Vec::new();
    // The links of the tour are to Rust items, which rustdoc checks.
    for page in manual().iter().filter(|page| !page.path.ends_with("tour.md")) {
        for link in page.links() {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let path =
                if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            if !path.exists() || !(anchor.is_empty() || Page::read(path).has_anchor(anchor)) {
                faults.push(format!("{}: {link}", page.path.display()));
            }
        }
    }
    assert!(faults.is_empty(), "these links lead nowhere:\n{}", faults.join("\n"));
}
