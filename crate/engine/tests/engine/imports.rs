//! The engine's top-level modules form layers.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Imports = BTreeMap<String, BTreeSet<String>>;

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// The first name of each path that starts with `prefix`, and of each path in a group such as `crate::{a::b, c}`.
fn names_after<'a>(prefix: &str, code: &'a str) -> Vec<&'a str> {
    let mut names = Vec::new();
    for rest in code.split(prefix).skip(1) {
        names.extend(words(rest).next());
        let mut depth = 0;
        for (place, letter) in rest.char_indices() {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            if depth == 0 {
                break;
            } else if depth == 1 && letter == ',' {
                names.extend(words(rest[place..].split('}').next().unwrap()).next());
            }
        }
    }
    names
}

/// The code of a file, or of all files below a folder, without comment lines.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    fs::read_to_string(path).unwrap().split_inclusive('\n').filter(|line| !line.trim().starts_with("//")).collect()
}

/// For each module, the others that it names. A name that `lib.rs` passes on counts for the module that defines it.
fn imports() -> Imports {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = code(&source.join("lib.rs"));
    let mut homes = BTreeMap::new();
    for export in root.split("pub use ").skip(1) {
        let mut path = words(export.split(';').next().unwrap());
        let home = path.next().unwrap();
        homes.extend(path.map(|name| (name, home)));
    }
    let mut imports = Imports::new();
    for path in fs::read_dir(source).unwrap().map(|entry| entry.unwrap().path()) {
        let (module, code) = (path.file_stem().unwrap().to_str().unwrap(), code(&path));
        let named = names_after("crate::", &code).into_iter().map(|name| homes.get(name).copied().unwrap_or(name));
        imports.entry(module.into()).or_default().extend(named.filter(|&name| name != module).map(String::from));
    }
    imports
}

/// The modules that are in an import circle, or that import one.
fn in_circles(mut imports: Imports) -> Imports {
    while let Some(lowest) = imports.keys().find(|&module| imports[module].iter().all(|it| !imports.contains_key(it))) {
        imports.remove(&lowest.clone());
    }
    imports
}

#[test]
fn no_modules_import_one_another_in_a_circle() {
    let mut imports = imports();
    assert_eq!(in_circles(imports.clone()), Imports::new());
    imports.get_mut("subject").unwrap().insert("session".into());
    assert!(in_circles(imports).contains_key("subject"), "a circle would be found");
}

#[test]
fn only_the_conclusion_explains() {
    let importers = imports().into_iter().filter(|(_, named)| named.contains("explain")).map(|(module, _)| module);
    assert_eq!(importers.collect::<Vec<_>>(), ["conclude"]);
}
