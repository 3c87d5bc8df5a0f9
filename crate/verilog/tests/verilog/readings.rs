//! The order of the files, macros that are not defined, `translate_off`, and inputs that might stand for one another.

use crate::simulator::{agrees, icarus};
use crate::support::{Read, check_design, module};

const CHOICE: &str = "`ifdef FAST\nassign y = a;\n`else\nassign y = b;\n`endif";

fn read(files: &[(&str, &str)]) -> Read {
    Read::files(&files.iter().map(|(name, text)| (*name, text.as_bytes())).collect::<Vec<_>>(), "top", &[])
}

/// The files are read as Icarus reads them, with these diagnostics.
#[track_caller]
fn check(files: &[(&str, &str)], places: &[&str]) {
    let read = read(files);
    assert_eq!(read.places(), places, "{files:?}");
    assert!(agrees(&read, &icarus(files, &[])), "{files:?}");
}

#[test]
fn macros_act_in_the_order_of_the_files() {
    let top = module(CHOICE);
    let (top, fast) = (("top.v", &top[..]), ("fast.v", "`define FAST"));
    let user = ("user.v", "`include \"fast.v\"\nmodule user; endmodule");
    for files in [&[fast, top][..], &[top, fast], &[fast, top, user], &[top, user, fast], &[user, top, fast]] {
        check(files, &["file-order 2:1"]);
    }
    for forget in ["`undef FAST", "`define FAST\n`undef FAST"] {
        check(&[fast, ("forget.v", forget), top], &["file-order 2:1"]);
    }
    check(&[user, ("forget.v", "`undef FAST"), fast, top], &["file-order 2:1"]);
    check_design(read(&[fast, ("forget.v", "`undefineall"), top]).design(), &["a=1 b=2 -> y=2"]);
}

#[test]
fn two_definitions_of_one_macro() {
    let top = module("assign y = a + `K;");
    let top = ("top.v", &top[..]);
    check(&[("one.v", "`define K 1"), ("two.v", "`define K 2"), top], &["file-order 2:16"]);
    check(&[("one.v", "`define K 1"), top, ("two.v", "`define K 2")], &["file-order 2:16"]);
    check(&[("one.v", "`define K 1"), ("two.v", "`define K 1"), top], &[]);
    let guarded = |k: u32| format!("`ifndef SAME\n`define SAME\n`define K {k}\n`endif");
    check(&[("one.v", &guarded(1)), ("two.v", &guarded(2)), top], &["file-order 1:1"]);
}

#[test]
fn a_shared_header_needs_no_order() {
    let header = ("header.v", "`ifndef HEADER\n`define HEADER\n`define FAST\n`endif");
    let top = format!("`include \"header.v\"\n{}", module(CHOICE));
    let (top, other) = (("top.v", &top[..]), ("other.v", "`include \"header.v\"\nmodule other; endmodule"));
    for files in [[header, other, top], [top, other, header], [other, header, top]] {
        check(&files, &[]);
        assert_eq!(read(&files).design().macros, [("FAST".into(), true)]);
    }
}

#[test]
fn a_macro_of_a_later_file() {
    let top = module(&format!("{CHOICE} assign z = `K;"));
    let (top, late) = (("top.v", &top[..]), ("late.v", "`define FAST\n`define K 1"));
    let read = read(&[top, late]);
    assert_eq!(read.places(), ["file-order 6:19"]);
    assert!(agrees(&read, &icarus(&[late, top], &[])));
    check(&[late, top], &[]);
}

#[test]
fn parts_of_modules_are_read_where_they_are_included() {
    let top = module("`include \"part.vh\"");
    for part in
        ["assign y = a + 1;", "`define K 1\nassign y = a + `K;", "`ifndef G\n`define G\nalways @* y = a + 1;\n`endif"]
    {
        let read = read(&[("part.vh", part), ("top.v", &top)]);
        assert_eq!(read.places(), [""; 0], "{part}");
        check_design(read.design(), &["a=1 -> y=2"]);
    }
    let part = "`ifndef G\n`define G\nfunction [7:0] f(input p); f = a + p; endfunction\n`endif";
    let top = module("`include \"part.vh\"\nalways_comb y = f(c);");
    check_design(read(&[("part.vh", part), ("top.v", &top)]).design(), &["a=1 c=1 -> y=2"]);
    let wrapped = read(&[("top.v", &module(CHOICE)), ("all.v", "`define FAST\n`include \"top.v\"")]);
    assert_eq!(wrapped.places(), [""; 0]);
    check_design(wrapped.design(), &["a=1 b=2 -> y=1"]);
}

#[test]
fn undefined_macros_that_change_the_design() {
    let far = format!("`ifdef SMALL\n`define K 1\n`else\n`define K 2\n`endif\n{}", module("assign y = `K;"));
    let nested = module("`ifdef A\n`ifdef B\n`define FAST\n`endif\n`endif\n`ifdef FAST assign y = a; `endif");
    let second = module(&format!("`ifndef FAST initial $display(1); `endif\n{CHOICE}"));
    let forced = module("assign y = a;\n`ifdef SIM initial force y = 0; `endif");
    for (text, options, places) in [
        (&module(CHOICE), &["-DFAST"][..], &["undefined-macro 2:1"][..]),
        (&module(&CHOICE.replace("FAST", "SYNTHESIS")), &["-DSYNTHESIS"], &["undefined-macro 2:1"]),
        (&far, &["-DSMALL"], &["undefined-macro 1:1"]),
        (&nested, &["-DA", "-DB"], &["undefined-macro 2:1", "undefined-macro 7:1"]),
        (&second, &["-DFAST"], &["undefined-macro 3:1"]),
        (&module("`ifndef K\n`define K 0\n`endif\nassign y = `K == 7 ? a : b;"), &["-DK=7"], &["undefined-macro 2:1"]),
        (&module(&CHOICE.replace("`else", "`else\n`define FAST")), &["-DFAST"], &["undefined-macro 2:1"]),
        (&forced, &["-DSIM"], &["undefined-macro 3:1"]),
        (&module("`ifndef K\n`define K 1\n`endif\nassign y = `K;"), &["-DK=2"], &["undefined-macro 2:1"]),
    ] {
        assert_eq!(Read::text(text).places(), places, "{text}");
        assert_ne!(icarus(&[("top.v", text)], &[]), icarus(&[("top.v", text)], options), "{text}");
    }
    assert_eq!(
        Read::text(&module("`ifdef IP vendor u(a, y); `else assign y = a; `endif")).codes(),
        ["undefined-macro"]
    );
}

#[test]
fn undefined_macros_that_do_not() {
    for items in [
        "`ifndef SYNTHESIS integer n = 0; always @(posedge clk) begin n <= n + 1; $display(n); end `endif",
        "`ifdef FORMAL reg was = 0; always @(posedge clk) begin was <= 1; if (was && $past(c)) assert (y == a); end `endif",
        "always @(posedge clk) `ifdef SHOW if (`SHOW) `endif $display(a);",
        "always @(posedge clk) z <= a; initial begin `ifdef RANDOMIZE #1 z = $random; `endif end",
        "`ifdef CHECK checker_module u(.y(y)); string name; `endif",
        "`ifdef SLOW `define D #1\n `else `define D\n `endif assign `D z = b;",
        "endmodule module unused; `ifdef FAST wire t = 1; `endif",
    ] {
        let text = module(&format!("assign y = a; {items}"));
        check(&[("top.v", &text)], &[]);
        assert_eq!(Read::text(&text).design().macros, [], "{items}");
    }
    let cell = "module m(`ifdef POWER inout vdd, `endif input [7:0] p, output [7:0] q); assign q = ~p; endmodule";
    check(&[("top.v", &(module("m u(`ifdef POWER .vdd(c), `endif .p(a), .q(y));") + cell))], &[]);
}

#[test]
fn too_many_macros_to_try_are_not_passed_over() {
    let tests: String = (0..=sumcarry_verilog::limits::MAX_TRIALS).map(|n| format!("`ifdef M{n} `endif ")).collect();
    let read = Read::text(&module(&format!("{tests}\n{CHOICE}")));
    assert!(read.places().contains(&"undefined-macro 3:1".into()));
}

#[test]
fn translate_off() {
    for (off, on) in [
        ("// synopsys translate_off\n", "// synopsys translate_on\n"),
        ("/* synthesis translate_off */", "/* synthesis translate_on */"),
        ("//pragma translate off\n", "//pragma translate on\n"),
        ("// pragma synthesis_off\n", "// pragma synthesis_on\n"),
        ("// RTL_SYNTHESIS OFF\n", "// RTL_SYNTHESIS ON\n"),
        ("// translate_off\n", "// translate_on\n"),
        ("(* translate_off *)", "(* translate_on *)"),
    ] {
        let text = |hidden: &str| module(&format!("always @* begin y = a;\n{off}{hidden}{on}y = y + 1; end"));
        check(&[("top.v", &text("y = b;"))], &["translate-off 3:1"]);
        check(&[("top.v", &text("$display(y);"))], &[]);
    }
    let hidden = format!("// synthesis translate_off\n`define FAST\n// synthesis translate_on\n{}", module(CHOICE));
    check(&[("top.v", &hidden)], &["translate-off 1:1"]);
    check(&[("top.v", &(module("assign y = a;") + "// synthesis translate_off\nmodule unused; endmodule"))], &[]);
    check(&[("top.v", &module("// turn synthesis off for nothing\nassign y = a;"))], &[]);
}

#[test]
fn an_include_says_which_file_it_takes() {
    let with = |path: &str, files: &[(&str, &str)]| {
        let top = format!("`include \"{path}\"\n{}", module("assign y = `K;"));
        let read = read(&[&[("rtl/top.v", &top[..])], files].concat());
        let severities = read.diagnostics.iter().map(|found| format!("{} {:?}", found.code, found.severity));
        (severities.collect::<Vec<_>>().join(", "), read)
    };
    let (one, two) = ("`define K 1", "`define K 2");
    for (path, files, expected) in [
        ("k.vh", &[("rtl/k.vh", one)][..], ""),
        ("../inc/k.vh", &[("./inc/k.vh", one), ("old/k.vh", two)], ""),
        ("k.vh", &[("inc/k.vh", one)], "include-path Note"),
        ("new/k.vh", &[("old/k.vh", one)], "include-path Warning"),
        ("k.vh", &[("k.vh", two), ("rtl/k.vh", one)], "include-path Warning"),
    ] {
        let (said, read) = with(path, files);
        assert_eq!(said, expected, "{path} among {files:?}");
        check_design(read.design(), &["-> y=1"]);
    }
    assert!(with("k.vh", &[("a/k.vh", one), ("b/k.vh", two)]).0.starts_with("duplicate Error"));
}

#[test]
fn two_things_with_one_name() {
    let (and, nand) = ("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n", "aag 3 2 0 1 1\n2\n4\n7\n6 2 4\n");
    let top = module(CHOICE);
    let packaged = format!("package p; localparam K = 1; endpackage {}", module("assign y = p::K;"));
    for files in [
        &[("top.aag", and), ("top.opt.aag", nand)][..],
        &[("old/top.aag", and), ("new/top.aag", nand)],
        &[("top.aag", and), ("top.v", &top)],
        &[("one.v", &top), ("fast.v", "`define FAST"), ("two.v", &top)],
        &[("one.v", &packaged), ("two.v", "package p; localparam K = 2; endpackage")],
    ] {
        assert_eq!((read(files).codes(), read(files).design.is_none()), (vec!["duplicate"], true), "{files:?}");
    }
    assert_eq!(read(&[("top.aag", and), ("copy/top.aag", and)]).codes(), [""; 0]);
    let same_name = read(&[("a.v", &module("assign y = a;")), ("a.v", "module other; endmodule")]);
    assert_eq!((same_name.codes(), same_name.design.is_some()), (vec!["duplicate"], true));
}
