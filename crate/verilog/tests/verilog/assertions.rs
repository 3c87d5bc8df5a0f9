//! The design's own assertions, where a specification asks for them.

use crate::simulator::{icarus, value};
use crate::support::{Circuit, Read, check_design, module};
use sumcarry_netlist::{Op, Sampling};
use sumcarry_source::{Budget, Pos};
use sumcarry_verilog::{Probe, elaborate, elaborate_with_checks};

/// A module that has only inputs.
fn top(items: &str) -> String {
    format!("module top(input clk, c, p, q, r, input [7:0] a, b);\n{items}\nendmodule\n")
}

/// `given` is like `p=0110 a=1234`, with a digit for each cycle. Each check has its `holds` and its `arises` likewise.
#[track_caller]
fn runs(text: &str, given: &str, expected: &[(&str, &str)]) {
    let read = Read::with_checks(text);
    assert_eq!(read.places(), [""; 0], "{text}");
    let input = |name: &str, cycle: u32| {
        let digits = given.split(' ').find_map(|word| word.strip_prefix(name)?.strip_prefix('='));
        digits.and_then(|digits| digits.chars().nth(cycle as usize)?.to_digit(16)).map_or(0, u128::from)
    };
    let found = Circuit::new(read.design(), Some(expected[0].0.len() as u32 + 1)).checks(input, false);
    assert_eq!(found.iter().map(|(holds, arises)| (&holds[..], &arises[..])).collect::<Vec<_>>(), expected, "{text}");
}

#[test]
fn immediate_assertions_fail_when_they_do_in_icarus() {
    // `y` says whether the assertion has failed in this run of its block.
    for block in [
        "if (a[0]) assert (b[1] || c) FAILS",
        "case (a[1:0]) 0: ; 1, 2: if (c) assert (b > s) FAILS default: assume (b[0]) FAILS endcase",
        "for (i = 0; i < 4; i = i + 1) if (a[i]) assert (b[i] | s[i]) FAILS",
        "begin t = a + b; assert (t[0]) FAILS t = t + 1; if (c) assert (t[1]) FAILS end",
        "begin : search for (i = 0; i < 8; i = i + 1) begin if (a[i]) disable search; assert (b[i]) FAILS end end",
    ] {
        for (trigger, sampling) in [("*", Sampling::Settled), ("(posedge clk)", Sampling::Clocked)] {
            let items = format!("integer i; reg [7:0] t; always @{trigger} begin y = 0; {block} end");
            let theirs = icarus(&[("top.sv", &module(&items.replace("FAILS", "else y = 1;")))], &[]);
            let read = Read::with_checks(&module(&items.replace("FAILS", "else $error(\"no\");")));
            assert!(read.design().checks.iter().all(|check| check.sampling == sampling));
            let ours = Circuit::new(read.design(), Some(theirs.len() as u32)).checks(value, false);
            let holds = |cycle: usize| ours.iter().all(|(holds, _)| &holds[cycle..=cycle] == "1");
            let shown = theirs.iter().skip(usize::from(sampling == Sampling::Clocked)).take(theirs.len() - 1);
            let theirs: Vec<bool> = shown.map(|y| y.ends_with('0')).collect();
            assert!(theirs.contains(&true) && theirs.contains(&false), "{items}");
            assert_eq!((0..theirs.len()).map(holds).collect::<Vec<_>>(), theirs, "{items}");
        }
    }
}

#[test]
fn immediate_assertions_in_every_place() {
    let when_p = [("1011", "0101")];
    for items in [
        "always_comb if (p) assert final (q);",
        "always_comb if (!p) ; else assert #0 (q) $info(\"yes\"); else begin $error(\"no\"); $finish; end",
        "task t(input x, y); if (!x) return; assert (y); endtask always @(posedge clk) t(p, q);",
        "function f(input x, y); if (x) assert (y); f = x; endfunction wire w = f(p, q);",
        "if (1) begin : g always @(negedge clk) if (p) assume (q); end",
        "always @(posedge clk or posedge r) if (r) ; else if (p) assert (q);",
        "reg x; always @(posedge r or posedge clk) if (r) x <= 0; else begin x <= q; if (p) assert (q); end",
        "always @(posedge clk) if (p) assert property (q);",
        "always @(posedge clk, posedge r) if (!r && p) assert property (@(posedge clk) q);",
        "assert property (disable iff (!p) q);",
    ] {
        runs(&top(items), "p=0101 q=0011", &when_p);
    }
    runs(&top("assert final (p -> q);"), "p=0101 q=0011", &[("1011", "1111")]);
    let read = Read::with_checks(&top("initial assume (r); restrict property (@(posedge clk) p); assert (q);"));
    let kinds: Vec<_> = read.design().checks.iter().map(|check| (check.sampling, check.is_assumption)).collect();
    assert_eq!(kinds, [(Sampling::First, true), (Sampling::Clocked, true), (Sampling::Settled, false)]);
}

#[test]
fn past_values_in_a_clocked_block() {
    let items =
        "reg valid = 0; always @(posedge clk) begin valid <= 1; if (valid && $past(p)) assert (a == $past(b) + 1); end";
    runs(&top(items), "p=11010 a=02255 b=12345", &[("11011", "01101")]);
    // The value is the one before the block ran, but a loop's counter is a constant.
    runs(
        &top("reg x = 0; always @(posedge clk) begin x = p; assert (x == $past(x)); end"),
        "p=0110",
        &[("1000", "1111")],
    );
    let items = "integer i; always @(posedge clk) for (i = 0; i < 2; i++) assert property (a[i] |=> $past(b[i]));";
    runs(&top(items), "a=12330 b=11310", &[("11010", "01111")]);
    runs(&top("assert property (@(posedge clk) $past($signed(a[1:0])) < 0);"), "a=2130", &[("0101", "1111")]);
}

#[test]
fn past_values_start_free_and_belong_to_no_signal() {
    let read = Read::with_checks(&top("assert property (@(posedge clk) disable iff (r) p |-> ##2 $past(q, 5));"));
    let (design, check) = (read.design(), &read.design().checks[0]);
    assert_eq!((check.depth, check.disabled), (5, Some(design.top().ports.len() - 1)));
    let holds = |free| Circuit::new(design, Some(8)).checks(|name, _| (name == "p").into(), free).remove(0).0;
    assert_eq!([holds(false), holds(true)], ["1100000", "1111100"]);
    let drives_a_net = |op: &Op| matches!(op, Op::Wire(bit) if matches!(design.top().ops[bit.node()], Op::Register(_)));
    assert!(!design.top().ops.iter().any(drives_a_net));
}

#[test]
fn names_defaults_and_parameters() {
    for items in [
        "assert property (@(posedge clk) disable iff (r) p |-> ##[1:2] q);",
        "localparam N = 1; assert property (@(negedge clk) disable iff (r) (p |-> ##N (q or ##(N * 1) q)));",
        "default clocking cb @(posedge clk); endclocking default disable iff (r); assert property (p |-> ##[1:2] q);",
        "if (1) begin assert property (p |-> ##[1:2] q); end default clocking @(posedge clk); endclocking : x default disable iff r;",
        "default disable iff (1); default clocking @(negedge c); endclocking
         property soon; @(posedge clk) disable iff (r) p |-> ##[1:2] q; endproperty : soon  assert property (soon);",
        "sequence near(x, int n = 2); ##[1:n] x; endsequence
         property answers(k, logic ask, answer); @(posedge k) disable iff (r) ask |-> near(answer); endproperty
         property unused; s_eventually p; endproperty
         assert property (answers(clk, .answer(q), .ask({1'b1, p})));",
    ] {
        runs(&top(items), "p=10011001000 q=00100000000 r=00000000100", &[("11111001111", "10011001000")]);
    }
    runs(&top("initial assert property (@(posedge clk) p[*2]);"), "p=1000", &[("1011", "1000")]);
}

#[test]
fn each_instance_has_its_checks() {
    let text = "module leaf(input x); same: assert final (x); endmodule
                module pair(input [1:0] x); for (genvar i = 0; i < 2; i++) begin : g leaf u(x[i]); end
                  always @* assume (x != 3); endmodule
                module top(input [7:0] a, output y); wire inner = a[7]; pair two[1:0](a[3:0]); assign y = a[0]; endmodule";
    let mut read = Read::text(text);
    let probes = vec![Probe { name: "seen".into(), path: "two[1].g[0].u.x".into(), pos: Pos::NONE }];
    let design = elaborate_with_checks(&mut read.library, "top", &[], probes, &Budget::unlimited()).design.unwrap();
    let names: Vec<&str> = design.checks.iter().map(|check| &check.name[..]).collect();
    assert_eq!(names[..3], ["assume at line 3 in two[0]", "two[0].g[0].u.same", "two[0].g[1].u.same"]);
    assert_eq!((design.probes.clone(), design.checks[0].holds), (2..3, 3));
    let found = Circuit::new(&design, Some(2)).checks(|_, _| 0b0111, false);
    assert_eq!(found.iter().map(|check| &check.0[..]).collect::<String>(), "011110");
    check_design(&design, &["a=4 -> seen=1 y=0", "a=11 -> seen=0 y=1"]);
    let again = elaborate(&read.library, "top", &[], &Budget::unlimited()).design.unwrap();
    assert_eq!((again.checks.len(), again.top().ports.len()), (0, 2));
}

#[test]
fn bind_and_formal() {
    let checker =
        "module watch #(N = 0) (input clk, p, hidden); assert property (@(posedge clk) p |-> ##N hidden); endmodule\n";
    let (design, bind) = (top("wire hidden = q;"), "bind top watch #(.N(1)) w(.*);");
    for text in [
        format!("{checker}{design}{bind}"),
        format!("{checker}{}", top(&format!("wire hidden = q; {bind}"))),
        format!("{design}`ifdef FORMAL\n{checker}{bind}\n`endif"),
        format!("{checker}{design}program bench; {bind} endprogram"),
        format!("{checker}{design}module bench; initial q = new[3] (r); {bind} endmodule"),
    ] {
        runs(&text, "p=1100 q=0100", &[("1101", "1100")]);
        let macros = &Read::with_checks(&text).design().macros.clone();
        assert_eq!(macros.contains(&("FORMAL".into(), true)), text.contains("FORMAL"));
    }
    for text in [
        format!("{checker}{design}{bind}"),
        format!("{checker}{design}`ifdef FORMAL {bind} `endif"),
        format!("{checker}{}", top("`ifdef FORMAL watch w(clk, p, q); `endif")),
    ] {
        assert_eq!(Read::text(&text).library.modules()[1].instantiates, ["watch"], "{text}");
    }
    let hidden =
        "assert final (q); `ifndef SYNTHESIS assert final (p); `endif /* synopsys translate_off */ assert final (r);";
    runs(&top(&format!("{hidden} /* synopsys translate_on */")), "p=1", &[("0", "1"), ("1", "1"), ("0", "1")]);
    let read = Read::with_checks(&top("wire w = `ifdef SYNTHESIS p `else q `endif; assert final (w);"));
    assert_eq!(read.places(), ["undefined-macro 2:10"]);
    let read = Read::with_checks(&top("`ifdef CHECKS assert final (p); `endif\ncover property (p ##[1:$] q);"));
    assert_eq!(read.places(), ["undefined-macro 2:1", "cover 3:1"]);
}

#[test]
fn what_is_not_read_is_an_error_at_its_line() {
    let properties = [
        ("p |-> ##[1:$] q", "unbounded"),
        ("p |-> ##[+] q", "unbounded"),
        ("p[*] ##1 q", "unbounded"),
        ("p[*1:$] ##1 q", "unbounded"),
        ("p[*0:2] ##1 q", "[*0"),
        ("p |-> q[->1]", "[->"),
        ("p |-> (q[=1])", "[="),
        ("p |-> s_eventually q", "s_eventually"),
        ("p |-> (q until r)", "until"),
        ("always p", "always"),
        ("if (p) q else r", "`if`"),
        ("first_match(p ##1 q) |-> r", "first_match"),
        ("(p ##1 q) intersect r", "intersect"),
        ("p #-# q", "#-#"),
        ("(p, v = a) |=> b == v", "local variable"),
        ("p |=> @(negedge clk) q", "several clocks"),
        ("p |=> disable iff (r) q", "disable iff"),
        ("$past(p, 1, q)", "gating"),
        ("$rose(p, @(posedge c))", "a clock as an argument"),
        ("u.x", "within an instance"),
        ("$initstate", "$initstate"),
        ("(p |-> q) |-> r", "a sequence is needed"),
        ("p ##a q", "constant"),
        ("p ##[2:1] q", "at least 2"),
        ("p ##200 q ##57 r", "256"),
        ("p ##200 q |-> $past(r, 257)", "256"),
        ("$past(p, 200) ##100 q", "256"),
    ];
    let properties = properties.map(|(text, form)| (format!("assert property (@(posedge clk)\n{text});"), form));
    let items = [
        ("\nassert property (p |=> q);", "no clock"),
        ("\nalways @* assert ($past(p));", "no clock"),
        ("\nassert property (@(clk) p);", "one edge"),
        ("\nassert property (@(posedge clk iff c) p);", "`iff`"),
        ("property x;\nint v; p; endproperty assert property (x);", "local variable"),
        ("property x(\nsequence s); s; endproperty assert property (x(p));", "`sequence`"),
        ("sequence s; p; endsequence\nassert property (@(posedge clk) s.triggered);", "within an expression"),
        ("\nproperty x; p |=> x; endproperty assert property (@(posedge clk) x);", "nested"),
        ("clocking cb @(posedge clk); endclocking\ndefault clocking cb;", "default clocking"),
        ("\ninitial #1 assert (p);", "after a delay"),
        ("final\nassert (p);", "`final`"),
        ("always @* if (p)\nassert property (@(posedge clk) q);", "under a condition"),
        ("always @(posedge clk)\nassert property (@(posedge c) q);", "another clock"),
        ("reg x; always @(posedge clk, posedge r) if (r) begin x <= 0;\nassert (q); end else x <= p;", "reset"),
        ("function f(input x);\nassert (x); f = x; endfunction wire w = p && f(q);", "in a function"),
        ("function f(input x);\nassert (x); f = x; endfunction wire [f(0):0] w;", "constant"),
        ("always @* assert (p)\nassert (q);", "more than print"),
        ("\ninitial $assertoff;", "$assertoff"),
        ("`ifdef FORMAL\ninitial expect (@(posedge clk) p); `endif", "`expect`"),
        ("\nchecker k; assert property (p); endchecker", "`checker`"),
        ("endmodule checker k(x); assert property (x); endchecker\nbind top k u(p); module m;", "`checker`"),
        ("\nbind nothing top u();", "matches nothing"),
        ("\nbind bench.dut m u();", "to an instance"),
        ("\nbind top : dut m u();", "to an instance"),
        ("if (0)\nbind top m u();", "within a block"),
    ];
    let is_wrong = |(items, form): &(String, &str)| {
        let read = Read::with_checks(&top(items));
        let (Some(error), None) = (read.diagnostics.first(), &read.design) else { return true };
        // A limit on the whole, and an action, are those of the statement.
        let is_whole = matches!(*form, "256" | "more than print") && read.places()[0].contains(" 2:");
        !(error.message.contains(form) && (read.places()[0].contains(" 3:") || is_whole))
    };
    let all = properties.into_iter().chain(items.map(|(text, form)| (text.to_owned(), form)));
    let shown = |(items, _): (String, &str)| format!("{items} {:?}", Read::with_checks(&top(&items)).diagnostics);
    assert_eq!(all.filter(is_wrong).map(shown).collect::<Vec<_>>(), [""; 0]);
    let unused = "module m(input p); assert property (s_eventually p); endmodule bind m : x m u();";
    assert_eq!(Read::with_checks(&(top("") + unused)).places(), [""; 0]);
}
