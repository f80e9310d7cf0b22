//! The manual hangs together: its links lead somewhere, and its Rust blocks are run.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each page, from the project's root, with its text.
fn pages() -> Vec<(PathBuf, String)> {
    let notes = fs::read_dir(Path::new(ROOT).join("notes")).unwrap();
    let notes = notes.map(|entry| Path::new("notes").join(entry.unwrap().file_name()));
    let pages = notes.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    let read =
        |path: PathBuf| (path.clone(), fs::read_to_string(Path::new(ROOT).join(path)).unwrap());
    pages.chain(["README.md".into()]).map(read).collect()
}

#[test]
fn every_page_with_a_rust_block_is_a_doctest() {
    for (path, _) in pages().iter().filter(|(_, text)| text.contains("```rust")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(
            include_str!("../src/lib.rs").contains(&format!("{name}\"")),
            "list {name} in src/lib.rs"
        );
    }
}

#[test]
fn every_link_leads_to_a_file_and_the_readme_leads_to_every_page() {
    for (path, text) in pages() {
        // Text in backquotes is code, where `](` may be anything.
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let target = Path::new(ROOT).join(path.parent().unwrap()).join(link);
            assert!(
                link.starts_with("https://") || target.exists(),
                "{link} in {}",
                path.display()
            );
        }
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(
            name == "README.md" || include_str!("../README.md").contains(&format!("notes/{name}")),
            "{name}"
        );
    }
}
