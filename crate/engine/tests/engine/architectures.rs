//! Every architecture of the generator is proved by rewriting: with its hierarchy, flat, and in disguise.

use crate::{Stopped, verdict};
use sumcarry_engine::{File, Report, Request};
use sumcarry_generator::{Adder, Decomposition, Options, Products, Scramble, Tree};
use sumcarry_netlist::Random;

/// With more inputs than can be tried one by one, so that a proof has to come from structure.
fn draw(random: &mut Random, products: Products, tree: Tree) -> Options {
    Options {
        width: 17 + random.below(4),
        width_b: Some(17 + random.below(4)),
        signed: random.coin(),
        products,
        tree,
        adder: *random.pick(Adder::ALL),
        addend: (random.below(4) == 0).then(|| 10 + random.below(30)),
        flat: false,
    }
}

fn architectures(seed: u64) -> impl Iterator<Item = Options> {
    let mut random = Random(seed);
    let all = Products::ALL.iter().flat_map(|&products| Tree::ALL.iter().map(move |&tree| (products, tree)));
    all.map(move |(products, tree)| draw(&mut random, products, tree))
}

fn run(name: &str, content: Vec<u8>, spec: String) -> Report {
    let files = vec![File { name: name.into(), content }];
    let request = Request { files, spec: Some(spec), timeout: Some(5.0), ..Request::default() };
    sumcarry_engine::verify(request, &sumcarry_source::WorkClock::default())
}

fn check(cases: impl Iterator<Item = (String, Report)>) {
    let failed: Vec<String> = cases
        .filter(|(_, report)| verdict(report) != "proved" || report.method != Some("rewriting"))
        .map(|(name, report)| format!("{name}: {} by {:?}", verdict(&report), report.method))
        .collect();
    assert!(failed.is_empty(), "{}", failed.join("\n"));
}

/// `SUMCARRY_SEEDS=n` repeats each test with n sets of designs.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("SUMCARRY_SEEDS").map_or(1, |count| count.parse().unwrap())
}

#[test]
fn with_adder_modules() {
    check(seeds().flat_map(architectures).map(|options| {
        let design = sumcarry_generator::generate(&options).unwrap();
        let report = run("design.v", design.verilog.into(), design.spec);
        assert_eq!(report.adders.as_ref().map(|adders| adders.modules.is_empty()), Some(false));
        (format!("{options:?}"), report)
    }));
}

#[test]
fn flat() {
    check(seeds().flat_map(|seed| architectures(!seed)).map(|options| {
        let design = sumcarry_generator::generate(&Options { flat: true, ..options }).unwrap();
        let report = run("design.v", design.verilog.into(), design.spec);
        assert!(report.adders.as_ref().is_some_and(|adders| adders.recovered > options.width));
        (format!("{options:?}"), report)
    }));
}

/// Near its top, the carries of two half adders in a row meet in one full adder.
#[test]
fn a_flat_wallace_tree_needs_no_backward_rewriting() {
    let design = sumcarry_generator::generate(&Options { width: 64, flat: true, ..Options::default() }).unwrap();
    let request = Request { certificate: Some(true), ..crate::request(&design.verilog, &design.spec) };
    let certificate = sumcarry_engine::verify(request, &Stopped).certificate.unwrap();
    assert!(certificate.contains("\nrewrite 0 ") && !certificate.contains("\nbackward "));
}

#[test]
fn shuffled_permuted_and_decomposed() {
    let cases = seeds().flat_map(|seed| architectures(1000 + seed).chain(architectures(2000 + seed)));
    check(cases.zip(Decomposition::ALL.iter().cycle()).zip(0..).map(|((options, &decomposition), seed)| {
        let scramble = Scramble { seed, decomposition };
        let report = if seed % 5 == 0 {
            run(
                "design.aig",
                sumcarry_generator::generate_aiger(&options, Some(scramble)).unwrap(),
                options.aiger_spec(),
            )
        } else {
            let design = sumcarry_generator::generate_scrambled(&options, scramble).unwrap();
            run("design.v", design.verilog.into(), design.spec)
        };
        (format!("{options:?} {scramble:?}"), report)
    }));
}

#[test]
fn a_weak_term_hash_changes_nothing() {
    let design = sumcarry_generator::generate(&Options { products: Products::Booth4, ..Options::default() }).unwrap();
    let request = crate::request(&design.verilog, &design.spec);
    let budget = sumcarry_source::Budget::new(&Stopped, 1.0);
    let subject = sumcarry_engine::prepare(request, &budget).1.unwrap();
    let steps = [u32::MAX, 0].map(|hash_mask| {
        let options = sumcarry_prover::Options { hash_mask, certificate: true, simulate: false, ..Default::default() };
        sumcarry_prover::decide(&subject.statement, &options, &budget).theorem.steps().unwrap().to_owned()
    });
    assert!(steps[0].contains("rewrite"));
    assert_eq!(steps[0], steps[1]);
}

/// The low columns of the final adder then have carries but no sums.
#[test]
fn flat_with_the_low_bits_dropped() {
    check(seeds().flat_map(|seed| architectures(3000 + seed)).zip((2..20).cycle()).map(|(options, shift)| {
        let options = Options { flat: true, addend: None, ..options };
        let design = sumcarry_generator::generate(&options).unwrap();
        let (a, b) = (options.width, options.width_b.unwrap());
        let wrapper = format!(
            "module shifted(input [{a}-1:0] a, input [{b}-1:0] b, output [{a}+{b}-{shift}-1:0] q);
               wire [{a}+{b}-1:0] p; {} inner(a, b, p); assign q = p >> {shift};
             endmodule",
            design.top
        );
        let spec = format!("q = ({}) >> {shift}", if options.signed { "signed(a) * signed(b)" } else { "a * b" });
        (format!("{options:?} >> {shift}"), run("design.v", (design.verilog + &wrapper).into(), spec))
    }));
}

/// `tests/optimised/README.md` says how these were made.
#[test]
fn after_logic_optimisation() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/optimised");
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|ending| ending == "aig")).collect();
    assert!(!paths.is_empty());
    check(paths.iter().map(|path| {
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        let spec = if name.contains("signed") { "p = signed(a) * signed(b)" } else { "p = a * b" };
        let files = vec![File { name: name.clone(), content: std::fs::read(path).unwrap() }];
        let request = Request {
            files,
            spec: Some(spec.into()),
            certificate: Some(true),
            timeout: Some(5.0),
            ..Request::default()
        };
        let report = sumcarry_engine::verify(request.clone(), &sumcarry_source::WorkClock::default());
        let certificate = report.certificate.as_deref().unwrap_or_default();
        assert_eq!(sumcarry_engine::check(request, certificate, &Stopped).reason, None, "{name}");
        (name, report)
    }));
}

#[test]
fn a_module_that_is_an_adder_only_as_it_is_tied() {
    let verilog = "module either(input [39:0] x, y, input subtract, output [39:0] z);
          wire [39:0] other = y ^ {40{subtract}}, p = x ^ other, g = x & other;
          logic [40:0] c, passes;
          always_comb begin
            {c, passes} = {g, subtract, p, 1'b0};
            for (int span = 1; span < 41; span *= 2) {c, passes} = {c | passes & (c << span), passes & (passes << span)};
          end
          assign z = p ^ c[39:0];
        endmodule
        module top(input [19:0] a, b, input [39:0] c, d, output [39:0] r);
          wire [39:0] product = a * b, sum;
          either add(product, c, 1'b0, sum), take(sum, d, 1'b1, r);
        endmodule";
    let report = run("design.v", verilog.into(), "r = a * b + c - d".into());
    let kinds: Vec<&str> =
        report.adders.iter().flat_map(|adders| &adders.modules).map(|found| &found.kind[..]).collect();
    assert_eq!((verdict(&report), kinds), ("proved".into(), vec!["40-bit adder, as its pins are tied"; 2]));
    assert_eq!(verdict(&run("design.v", verilog.into(), "r = a * b + c + d".into())), "refuted");
}
