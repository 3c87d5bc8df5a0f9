//! Writes the certificate of each sample design that has none:
//!
//!     cargo run -p sumcarry-engine --example write_samples
//!
//! A sample that exists stands for the certificates that users have stored, and is left as it is.

use std::path::Path;
use sumcarry_engine::{File, Request};
use sumcarry_source::Timeless;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/certificates/samples"))? {
        let design = entry?.path();
        let target = design.with_extension("certificate");
        if design != target && !target.exists() {
            let files = vec![File { name: "design.v".into(), content: std::fs::read(&design)? }];
            let request = Request { files, certificate: Some(true), ..Request::default() };
            let report = sumcarry_engine::verify(request, &Timeless);
            std::fs::write(&target, report.certificate.ok_or(format!("{} is not proved", design.display()))?)?;
            println!("wrote {}", target.display());
        }
    }
    Ok(())
}
