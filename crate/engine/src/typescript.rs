//! Writes the TypeScript types of what the engine takes and gives, and fails if the committed files differ.

use crate::report::{CheckReport, Menu};
use crate::{CaseAnswer, Generated, GeneratorOptions, Report, Request};
use std::collections::BTreeMap;
use std::path::Path;
use sumcarry_generator::{Adder, Products, Tree};
use sumcarry_prover::Method;
use ts_rs::{Config, TS, TypeVisitor};

const COMMAND: &str = "SUMCARRY_WRITE_TYPES=1 cargo test -p sumcarry-engine --lib";

/// By name. Visiting a type declares it, with all that it holds.
#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let config = Config::new();
        // Numbers, arrays and the like have no path, and need no declaration.
        if T::output_path().is_none() || self.0.contains_key(&T::ident(&config)) {
            return;
        }
        let comment = T::docs().map_or(String::new(), |docs| laid_out(&docs));
        self.0.insert(T::ident(&config), format!("{comment}export {}\n", laid_out(&T::decl(&config))));
        T::visit_dependencies(self);
    }
}

impl Declarations {
    fn one_of(&mut self, name: &str, values: impl IntoIterator<Item = &'static str>) {
        let values: Vec<String> = values.into_iter().map(|value| format!("'{value}'")).collect();
        self.0.insert(name.into(), format!("export type {name} = {};\n", values.join(" | ")));
    }

    fn keep_in(self, file: &str, imports: &str) {
        let declarations: Vec<String> = self.0.into_values().collect();
        let text = format!("// Written from crate/engine by `{COMMAND}`.\n\n{imports}{}", declarations.join("\n"));
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(file);
        if std::env::var_os("SUMCARRY_WRITE_TYPES").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        let committed = std::fs::read_to_string(path).unwrap_or_default();
        assert!(committed.lines().eq(text.lines()), "{file} is out of date. Run `{COMMAND}`.");
    }
}

/// Gives each field a line, where ts-rs runs them together.
fn laid_out(code: &str) -> String {
    let (mut text, mut open, mut rest) = (String::new(), Vec::new(), code);
    let new_line = |text: &mut String, depth: usize| *text = format!("{}\n{}", text.trim_end(), "  ".repeat(depth));
    while let Some(letter) = rest.chars().next() {
        if let Some((comment, after)) = rest.strip_prefix("/**").and_then(|rest| rest.split_once("*/")) {
            let lines: Vec<&str> = comment.trim().lines().map(|line| line.trim_start_matches([' ', '*'])).collect();
            text += &format!("/** {} */", lines.join(&format!("\n{} * ", "  ".repeat(open.len()))));
            new_line(&mut text, open.len());
            rest = after.trim_start();
            continue;
        }
        rest = &rest[letter.len_utf8()..];
        match letter {
            '{' | '[' | '<' | '(' => open.push(letter),
            '}' | ']' | '>' | ')' => drop(open.pop()),
            _ => {}
        }
        match letter {
            '{' | ',' if open.last() == Some(&'{') => {
                text.push(if letter == ',' { ';' } else { '{' });
                new_line(&mut text, open.len());
                rest = rest.trim_start();
            }
            '}' => {
                new_line(&mut text, open.len());
                text.push('}');
            }
            '"' => text.push('\''),
            _ => text.push(letter),
        }
    }
    text
}

#[test]
fn the_public_types_are_current() {
    let mut types = Declarations::default();
    types.visit::<Request>();
    types.visit::<Report>();
    types.visit::<CheckReport>();
    types.visit::<Menu>();
    types.visit::<GeneratorOptions>();
    types.visit::<Generated>();
    types.one_of("Method", Method::ALL.map(Method::name));
    types.one_of("ProductsKind", Products::ALL.iter().map(|kind| kind.name()));
    types.one_of("TreeKind", Tree::ALL.iter().map(|kind| kind.name()));
    types.one_of("AdderKind", Adder::ALL.iter().map(|kind| kind.name()));
    types.keep_in("web/api/engine-types.ts", "");
}

#[test]
fn the_type_of_a_workers_answer_is_current() {
    let mut types = Declarations::default();
    types.visit::<CaseAnswer>();
    types.0.retain(|name, _| name.starts_with("Case"));
    types.keep_in("web/worker/case-answer.ts", "import type { TacticRun } from '../api/types';\n\n");
}

/// ts-rs does not see that serde leaves an empty list out.
#[test]
fn an_empty_report_has_every_field_that_its_type_requires() {
    let (declaration, empty) = (laid_out(&Report::decl(&Config::new())), serde_json::json!(Report::default()));
    let fields = declaration.lines().filter_map(|line| line.strip_prefix("  ")?.split_once(':')).map(|(name, _)| name);
    let required: Vec<&str> = fields.filter(|name| name.chars().all(char::is_alphanumeric)).collect();
    assert!(required.contains(&"verdict"));
    for name in required {
        assert!(empty.get(name).is_some(), "`{name}` may be left out, so it must be optional");
    }
}
