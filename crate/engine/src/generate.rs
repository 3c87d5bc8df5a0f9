//! The generator, in the shape of the public API.

use serde::{Deserialize, Serialize};
use std::str::FromStr;

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct GeneratorOptions {
    pub width: f64,
    /// The width of `b`, if it differs from that of `a`.
    pub width_b: Option<f64>,
    pub signed: Option<bool>,
    #[cfg_attr(test, ts(optional, type = "ProductsKind"))]
    pub products: Option<String>,
    #[cfg_attr(test, ts(optional, type = "TreeKind"))]
    pub tree: Option<String>,
    #[cfg_attr(test, ts(optional, type = "AdderKind"))]
    pub adder: Option<String>,
    /// The width of an addend `c` that enters the same tree.
    pub addend: Option<f64>,
    /// One module of plain gates, with no instances.
    pub flat: Option<bool>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Generated {
    pub verilog: String,
    pub top: String,
    pub spec: String,
}

pub fn generate(options: &GeneratorOptions) -> Result<Generated, String> {
    let options = sumcarry_generator::Options {
        width: whole(options.width)?,
        width_b: options.width_b.map(whole).transpose()?,
        signed: options.signed.unwrap_or_default(),
        products: choice(&options.products)?,
        tree: choice(&options.tree)?,
        adder: choice(&options.adder)?,
        addend: options.addend.map(whole).transpose()?,
        flat: options.flat.unwrap_or_default(),
    };
    let sumcarry_generator::Generated { verilog, top, spec } = sumcarry_generator::generate(&options)?;
    Ok(Generated { verilog, top, spec })
}

fn whole(width: f64) -> Result<usize, String> {
    if width as usize as f64 == width {
        Ok(width as usize)
    } else {
        Err(format!("a width must be a whole number of bits, not {width}"))
    }
}

fn choice<T: Default + FromStr<Err = String>>(name: &Option<String>) -> Result<T, String> {
    name.as_deref().map_or(Ok(T::default()), str::parse)
}
