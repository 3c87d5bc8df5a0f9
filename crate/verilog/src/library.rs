//! All that was given, parsed.

use crate::aiger::{self, Aiger};
use crate::ast::{Arena, Item, ModuleSyntax, PortDirection, Trigger, Unit};
use crate::decode::decode;
use crate::lex::{History, Lexer, total_bytes};
use crate::limits::{MAX_DIAGNOSTICS_PER_CODE, MAX_SOURCE_BYTES, MAX_TOKENS};
use crate::parse::Parser;
use crate::symbol::{Symbol, Symbols};
use crate::{cells, codes};
use rustc_hash::FxHashMap;
use sumcarry_source::{Budget, Diagnostic, Order, Pos, Severity, SourceFile, SourceMap, Stage, Stop};

pub struct Input {
    pub name: String,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Debug)]
pub struct ModuleInfo {
    pub name: String,
    pub pos: Pos,
    pub port_count: usize,
    /// Each name once, whether or not a generate construct leaves it out.
    pub instantiates: Vec<String>,
    pub is_testbench: bool,
    /// False if it has an error of syntax.
    pub usable: bool,
}

pub struct Library {
    pub sources: SourceMap,
    /// Those that hold whatever the top is. Those within a module come with its elaboration.
    pub diagnostics: Vec<Diagnostic>,
    /// Set if the budget ran out before all was read.
    pub stop: Option<Stop>,
    pub(crate) symbols: Symbols,
    pub(crate) arena: Arena,
    pub(crate) unit: Unit,
    pub(crate) module_indices: FxHashMap<Symbol, usize>,
    pub(crate) aigers: Vec<Aiger>,
    pub(crate) history: History,
    spec_comments: Vec<(String, Pos)>,
}

/// Decodes, preprocesses and parses. The files are one compilation unit: they share macros and outer definitions.
pub fn parse(mut inputs: Vec<Input>, budget: &Budget) -> Library {
    budget.enter(Stage::Parse);
    let (mut sources, mut aigers, mut diagnostics) = (SourceMap::default(), Vec::new(), Vec::new());
    if inputs.iter().map(|input| input.bytes.len() as u64).sum::<u64>() > MAX_SOURCE_BYTES as u64 {
        let message = format!("the files hold more than {} MB", MAX_SOURCE_BYTES >> 20);
        diagnostics.push(Diagnostic::error(codes::LIMIT, Pos::NONE, message));
        inputs.clear();
    }
    let mut verilog = Vec::new();
    for (index, Input { name, bytes }) in inputs.into_iter().enumerate() {
        if aiger::has_header(&bytes, b"aig ") {
            aigers.push(Aiger::add(name, bytes, &mut sources));
            continue;
        }
        let text = decode(bytes);
        if aiger::has_header(text.as_bytes(), b"aag ") {
            aigers.push(Aiger::add(name, text.into(), &mut sources));
        } else if is_vhdl(&text) {
            let error =
                Diagnostic::error(codes::UNSUPPORTED, sources.add(name, text), "this is VHDL, which is not supported");
            diagnostics.push(error.with_help("Convert it to Verilog first, as `ghdl --synth --out=verilog` does."));
        } else {
            sources.add(name, text);
            verilog.push(index);
        }
    }
    let files = sources.files();
    let mut parser = parse_files(files, &verilog, budget);
    if parser.lexer.missed_macro && verilog.len() > 1 {
        // Files that were dropped on a page come in no useful order.
        verilog
            .order_by_key(|&index| (!files[index].text.contains("`define"), files[index].text.contains("endmodule")));
        parser = parse_files(files, &verilog, budget);
    }
    let module_indices = index_modules(&mut parser, files);
    let Parser { lexer, arena, unit, diagnostics: outer, .. } = parser;
    if lexer.is_over_limit() {
        let message = format!("the files hold more than {MAX_TOKENS} tokens");
        diagnostics.push(Diagnostic::error(codes::LIMIT, Pos::NONE, message));
    } else if lexer.stop.is_none() {
        diagnostics.extend(outer);
    }
    let Lexer { symbols, warnings, spec_comments, stop, history, .. } = lexer;
    diagnostics.extend(warnings);
    Library { sources, diagnostics, stop, symbols, arena, unit, module_indices, aigers, history, spec_comments }
}

/// No Verilog file begins with one of these words.
fn is_vhdl(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("--"));
    let first = first.and_then(|line| line.split_whitespace().next()).unwrap_or_default();
    ["library", "entity", "use"].iter().any(|word| word.eq_ignore_ascii_case(first))
}

/// A file that another includes is read there, and on its own only if that does not happen.
fn parse_files<'a>(files: &'a [SourceFile], order: &[usize], budget: &'a Budget<'a>) -> Parser<'a> {
    let mut included = Vec::new();
    for &index in order.iter().filter(|_| order.len() > 1) {
        let text = &files[index].text;
        let directives = text.match_indices('`').filter_map(|(at, _)| text[at..].strip_prefix("`include"));
        included.extend(directives.filter_map(|rest| rest.split(['"', '\n']).nth(1)).map(base_name));
    }
    let is_included =
        |index: usize| included.iter().any(|name| name.eq_ignore_ascii_case(base_name(&files[index].name)));
    let mut parser = Parser::new(Lexer::new(files, budget), Arena::for_text(total_bytes(files)));
    for late in [false, true] {
        for &index in order {
            if is_included(index) == late && !parser.lexer.was_read[index] {
                parser.lexer.begin_file(index);
                parser.file();
            }
        }
    }
    parser
}

/// Drops repeated modules and packages, and adds the built-in cells that are used but not given.
fn index_modules(parser: &mut Parser, files: &[SourceFile]) -> FxHashMap<Symbol, usize> {
    drop_repeats(&mut parser.unit.packages, &parser.lexer.symbols, files);
    let mut indices = drop_repeats(&mut parser.unit.modules, &parser.lexer.symbols, files);
    let used: Vec<Symbol> = parser.unit.modules.iter().flat_map(|module| module.instantiates.iter().copied()).collect();
    for name in used {
        if !indices.contains_key(&name)
            && let Some(text) = cells::source(parser.lexer.symbols.text(name))
        {
            let index = parser.unit.modules.len();
            parser.lexer.begin_built_in(text);
            parser.file();
            indices.extend((parser.unit.modules.len() > index).then_some((name, index)));
        }
    }
    indices
}

/// Keeps the first of each name. If a later one differs, nobody can tell which is meant, so to use it is an error.
fn drop_repeats(modules: &mut Vec<ModuleSyntax>, symbols: &Symbols, files: &[SourceFile]) -> FxHashMap<Symbol, usize> {
    let file_of = |module: &ModuleSyntax| files.iter().rfind(|file| file.start <= module.pos);
    let words = |module: &ModuleSyntax| {
        let file = file_of(module)?;
        let range = (module.pos.0 - file.start.0) as usize..module.end.0.checked_sub(file.start.0)? as usize;
        Some(crate::lex::words(file.text.get(range)?))
    };
    let mut indices = FxHashMap::default();
    for module in std::mem::take(modules) {
        let index = *indices.entry(module.name).or_insert(modules.len());
        match modules.get_mut(index) {
            None => modules.push(module),
            Some(first) if first.pos == module.pos => {}
            Some(first) if words(first).zip(words(&module)).is_some_and(|(a, b)| a.eq(b)) => {}
            Some(first) => {
                let message = format!("`{}` is defined twice, with different text", symbols.text(module.name));
                let error = Diagnostic::error(codes::DUPLICATE, module.pos, message);
                let other = file_of(first).map_or("another file", |file| &file.name);
                let help = format!("The first is in {other}. Remove or rename one of the two.");
                keep_diagnostic(&mut first.diagnostics, error.with_help(help));
            }
        }
    }
    indices
}

impl Library {
    /// The modules of the files, in their order. Primitives and built-in cells are left out.
    pub fn modules(&self) -> Vec<ModuleInfo> {
        let written = self.unit.modules.iter().filter(|module| module.pos != Pos::NONE && module.table.is_none());
        let verilog = written.map(|module| ModuleInfo {
            name: self.symbols.text(module.name).to_owned(),
            pos: module.pos,
            port_count: module.ports.len(),
            instantiates: module.instantiates.iter().map(|&name| self.symbols.text(name).to_owned()).collect(),
            is_testbench: is_testbench(module),
            usable: !has_error(&module.diagnostics),
        });
        verilog.chain(self.aigers.iter().map(Aiger::info)).collect()
    }

    /// Each `// spec: TEXT` comment: its text, where that begins, and the module that it stands in or just before.
    pub fn spec_comments(&self) -> Vec<(String, Pos, String)> {
        let modules = || self.unit.modules.iter().filter(|module| module.pos != Pos::NONE);
        let file_of = |pos: Pos| self.sources.files().partition_point(|file| file.start <= pos);
        let owner = |pos: Pos| {
            let near = || modules().filter(|module| file_of(module.pos) == file_of(pos));
            let owner = near().find(|module| module.end >= pos).or_else(|| near().next_back());
            owner.map_or("", |module| self.symbols.text(module.name)).to_owned()
        };
        self.spec_comments.iter().map(|(text, pos)| (text.clone(), *pos, owner(*pos))).collect()
    }
}

/// A testbench has no ports, or makes its own inputs in an `initial` block.
fn is_testbench(module: &ModuleSyntax) -> bool {
    let is_input = |item: &Item| matches!(item, Item::Declare(port) if port.direction == Some(PortDirection::Input));
    let is_initial =
        |item: &Item| matches!(item, Item::Process(process) if matches!(process.trigger, Trigger::Initial));
    module.ports.is_empty() || !module.body.items.iter().any(is_input) && module.body.items.iter().any(is_initial)
}

pub(crate) fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

pub(crate) fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}

/// Adds a diagnostic, unless it is there already or there are enough of its kind.
pub(crate) fn keep_diagnostic(kept: &mut Vec<Diagnostic>, new: Diagnostic) {
    let alike = || kept.iter().filter(|old| old.code == new.code && old.severity == new.severity);
    // One missing file or declaration is one mistake, however often it is felt.
    let is_about_a_name =
        new.pos == Pos::NONE || matches!(new.code, codes::UNKNOWN_MODULE | codes::UNKNOWN_NAME | codes::UNKNOWN_MACRO);
    let is_repeat = |old: &Diagnostic| if is_about_a_name { old.message == new.message } else { old.pos == new.pos };
    if alike().count() < MAX_DIAGNOSTICS_PER_CODE && !alike().any(is_repeat) {
        kept.push(new);
    }
}

pub(crate) fn unsupported(pos: Pos, what: &str) -> Diagnostic {
    Diagnostic::error(codes::UNSUPPORTED, pos, format!("{what} is not supported")).with_help(
        "Sumcarry reads the synthesisable language. Rewrite this part, or choose a top that does not use it.",
    )
}
