//! The files of a design, and the macros that pass between them.

use super::builder::Builder;
use super::{File, SUFFIX};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// Others may include it.
    Header,
    Options,
    Parts,
    Top,
    Bench,
}

const PLACES: [(Place, &str, &str); 5] = [
    (Place::Header, "config", "vh"),
    (Place::Options, "options", "v"),
    (Place::Parts, "parts", "v"),
    (Place::Top, "mul", "v"),
    (Place::Bench, "tb", "v"),
];

/// A file is its includes, and then these.
#[derive(Default)]
struct Sections {
    directives: String,
    /// Definitions that make sure that a macro has some value where it is used.
    defaults: String,
    modules: String,
    last_directives: String,
}

#[derive(Default)]
pub struct Files([Sections; 5]);

impl Files {
    pub fn add_module(&mut self, place: Place, text: String) {
        self.0[place as usize].modules += &text;
    }

    pub fn is_used(&self, place: Place) -> bool {
        !self.text(place).is_empty()
    }

    fn text(&self, place: Place) -> String {
        let Sections { directives, defaults, modules, last_directives } = &self.0[place as usize];
        format!("{directives}{defaults}{modules}{last_directives}")
    }
}

#[derive(Clone, Copy)]
enum Test {
    IfDefined,
    IfUndefined,
    ElseIfDefined,
    Value,
    Arguments,
    Synthesis,
}

impl Builder {
    /// The file for an inner module.
    pub fn place_of_part(&mut self, name: &str) -> Place {
        self.choices.weighted(&format!("{name}: file"), &[(1, Place::Top), (3, Place::Parts)])
    }

    /// An expression for the file `user` that is `usual` or `other`, as the macros of all files have it.
    pub fn switch(&mut self, name: &str, user: Place, usual: &str, other: &str) -> String {
        use Test::*;
        let tests = [(5, IfDefined), (4, IfUndefined), (2, ElseIfDefined), (4, Value), (3, Arguments), (1, Synthesis)];
        let test = self.choices.weighted(&format!("{name}: test"), &tests);
        let word = format!("{}{SUFFIX}", name.to_uppercase());
        let (text, definitions) = match test {
            IfDefined => (format!("\n`ifdef {word}\n  {other}\n`else\n  {usual}\n`endif\n"), ["", ""]),
            IfUndefined => (format!("\n`ifndef {word}\n  {other}\n`else\n  {usual}\n`endif\n"), ["", ""]),
            ElseIfDefined => {
                (format!("\n`ifdef NO_{word}\n  0\n`elsif {word}\n  {usual}\n`else\n  {other}\n`endif\n"), ["", ""])
            }
            Value => (format!("(`{word} ? {other} : {usual})"), [" 0", " 1"]),
            Arguments => (format!("`{word}({usual}, {other})"), ["(U, V) (U)", "(U, V) (V)"]),
            Synthesis => {
                self.kinds.insert("text: simulation or synthesis");
                return format!("\n`ifdef SYNTHESIS\n  {other}\n`else\n  {usual}\n`endif\n");
            }
        };
        self.kinds.insert("text: macros");
        let define = |which: usize| format!("`define {word}{}\n", definitions[which]);
        let unless_defined = |which: usize| format!("`ifndef {word}\n{}`endif\n", define(which));
        if matches!(test, Value | Arguments) {
            let which = usize::from(self.choices.percent(&format!("{name}: other default"), 30));
            self.files.0[user as usize].defaults += &unless_defined(which);
        }
        for index in 0..self.choices.weighted(&format!("{name}: directives"), &[(1, 0), (6, 1), (4, 2), (1, 3)]) {
            let name = format!("{name}: directive {index}");
            let which = usize::from(!self.choices.percent(&format!("{name} is usual"), 40));
            let directives = [define(which), unless_defined(which), format!("`undef {word}\n")];
            let directive = &directives[self.choices.weighted(&name, &[(5, 0), (2, 1), (2 * index, 2)])];
            let places =
                [(6, Place::Header), (3, Place::Options), (1, Place::Parts), (2, Place::Top), (1, Place::Bench)];
            let sections = &mut self.files.0[self.choices.weighted(&format!("{name} in"), &places) as usize];
            match self.choices.percent(&format!("{name} comes last"), 20) {
                false => sections.directives += directive,
                true => sections.last_directives += directive,
            }
        }
        text
    }

    pub fn write_files(&mut self) -> Vec<File> {
        let has_header = self.files.is_used(Place::Header);
        let header = format!("config{SUFFIX}.{}", self.choices.any("header's extension", &["vh", "v"]));
        let mut files = Vec::new();
        for (place, stem, extension) in PLACES {
            let (mut name, mut text) = (format!("{stem}{SUFFIX}.{extension}"), self.files.text(place));
            if text.is_empty() {
                continue;
            }
            if place == Place::Header {
                name = header.clone();
                if self.choices.percent("include guard", 35) {
                    text = format!("`ifndef CONFIG{SUFFIX}\n`define CONFIG{SUFFIX}\n{text}`endif\n");
                }
            } else if has_header && self.choices.percent(&format!("{stem} includes"), 45) {
                self.kinds.insert("text: includes");
                text = format!("`include \"{header}\"\n{text}");
            }
            files.push(File { name, text });
        }
        self.choices.arrange("order of files", &mut files);
        files
    }
}
