//! Runs a design in Icarus Verilog and through our netlist, on the same inputs.

use crate::support::{Circuit, Read};
use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

const INPUTS: [&str; 4] = ["a", "b", "c", "s"];
const STEPS: u32 = 24;

/// The value of an input in a step. One input changes at a time, so that a block which misses it shows.
pub fn value(name: &str, step: u32) -> u128 {
    let Some(input) = INPUTS.iter().position(|&input| input == name) else { return 0 };
    let changes = (step + 3 - input as u32) / 4;
    match name {
        "c" => u128::from(changes % 2),
        _ => u128::from((changes * 4 + input as u32 + 1).wrapping_mul(2_654_435_761) >> 24),
    }
}

fn bench() -> String {
    let mut text = "module bench; reg clk = 0, c; reg [7:0] a, b, s; wire [7:0] y, z;
                    top dut(.clk(clk), .c(c), .a(a), .b(b), .s(s), .y(y), .z(z)); initial begin\n"
        .to_owned();
    for step in 0..STEPS {
        let given: String = INPUTS.iter().map(|name| format!("{name} = {}; ", value(name, step))).collect();
        writeln!(text, "#20 {given}#20 $display(\"y=%b\", y); clk = 1; #20 clk = 0;").unwrap();
    }
    text + "end endmodule\n"
}

/// `y` in each step, for a module `top` with the ports of [`crate::support::module`]. The files are read in order.
pub fn icarus(files: &[(&str, &str)], options: &[&str]) -> Vec<String> {
    static RUNS: AtomicUsize = AtomicUsize::new(0);
    let name = format!("simulator-{}-{}", std::process::id(), RUNS.fetch_add(1, Ordering::Relaxed));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    let bench = bench();
    let files = [files, &[("bench.v", &bench)]].concat();
    files.iter().for_each(|(name, text)| std::fs::write(folder.join(name), format!("{text}\n")).unwrap());
    let run = |command: &mut Command| {
        let output = command.current_dir(&folder).output().expect("Icarus Verilog is installed");
        assert!(output.status.success(), "{}\n{}", files[0].1, String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let names = files.iter().map(|file| file.0);
    run(Command::new("iverilog").args(["-g2012", "-s", "bench", "-o", "run.vvp"]).args(options).args(names));
    let printed = run(Command::new("vvp").args(["-n", "run.vvp"]));
    std::fs::remove_dir_all(&folder).unwrap();
    printed.lines().filter_map(|line| line.strip_prefix("y=")).map(str::to_owned).collect()
}

/// Whether our `y` is Icarus's in each step, leaving out the first few of a design with registers that start unknown.
#[track_caller]
pub fn agrees(read: &Read, theirs: &[String]) -> bool {
    assert_eq!(theirs.len(), STEPS as usize);
    let (design, is_clocked) = (read.design(), read.design().has_registers());
    let first = if is_clocked && theirs[0].contains('x') { 6 } else { 0 };
    (first..STEPS).all(|step| {
        let circuit = Circuit::new(design, is_clocked.then_some(step + 1));
        circuit.run(|name, cycle| value(name, if is_clocked { cycle } else { step }))[0].1 == theirs[step as usize]
    })
}
