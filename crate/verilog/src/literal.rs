//! Numbers and strings as bits.

use crate::limits::{MAX_DECIMAL_DIGITS, MAX_WIDTH};
use num_bigint::BigUint;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Logic {
    Zero,
    One,
    X,
    Z,
    /// Undefined here, though a simulator may have a value. Unlike `X` and `Z` it is never a wildcard.
    Unknown,
}

impl From<bool> for Logic {
    fn from(value: bool) -> Logic {
        if value { Logic::One } else { Logic::Zero }
    }
}

#[derive(Clone, Debug)]
pub struct Literal {
    /// Least significant first. The rest, up to `width`, are `padding`.
    pub bits: Vec<Logic>,
    pub padding: Logic,
    pub width: u32,
    pub signed: bool,
    pub sized: bool,
    /// Whether a 1 was written that does not fit.
    pub truncated: bool,
    pub is_string: bool,
}

impl Literal {
    /// `text` is what follows the apostrophe, such as `sh1f`.
    pub fn based(size: Option<u32>, text: &str) -> Result<Literal, String> {
        let signed = text.starts_with(['s', 'S']);
        let mut characters = text.chars().skip(signed.into()).map(|character| character.to_ascii_lowercase());
        let base = characters.next();
        let digits: String = characters.filter(|&digit| digit != '_' && !digit.is_whitespace()).collect();
        let mut bits = match (base, digits.as_str()) {
            (_, "") => return Err("this number has no digits".into()),
            (Some('b'), _) | (Some('d'), "x" | "z" | "?") => digit_bits(&digits, 1, "binary")?,
            (Some('o'), _) => digit_bits(&digits, 3, "octal")?,
            (Some('h'), _) => digit_bits(&digits, 4, "hexadecimal")?,
            (Some('d'), _) => decimal_bits(&digits)?,
            _ => return Err("the base of a number is b, o, d or h".into()),
        };
        let padding = bits.last().copied().filter(|bit| matches!(bit, Logic::X | Logic::Z)).unwrap_or(Logic::Zero);
        let needed = bits.len() + usize::from(signed && base == Some('d') && bits.len() > 32);
        let width = size.unwrap_or(needed.clamp(32, u32::MAX as usize) as u32);
        if width == 0 || width > MAX_WIDTH {
            return Err(format!("the size of a number must be from 1 to {MAX_WIDTH} bits"));
        }
        let truncated = bits.iter().skip(width as usize).any(|&bit| bit == Logic::One);
        bits.truncate(width as usize);
        Ok(Literal { bits, padding, width, signed, sized: size.is_some(), truncated, is_string: false })
    }

    /// A plain decimal number: signed, and as wide as it needs to stay positive.
    pub fn decimal(digits: &str) -> Result<Literal, String> {
        let bits = decimal_bits(digits)?;
        let width = (bits.len() as u32 + 1).max(32);
        Ok(Literal {
            bits,
            padding: Logic::Zero,
            width,
            signed: true,
            sized: false,
            truncated: false,
            is_string: false,
        })
    }

    /// `text` is what stands between the quotes.
    pub fn string(text: &str) -> Literal {
        let (mut bytes, mut rest) = (Vec::new(), text.bytes().take(MAX_WIDTH as usize / 8).peekable());
        while let Some(byte) = rest.next() {
            bytes.push(match if byte == b'\\' { rest.next() } else { None } {
                None => byte,
                Some(b'n') => b'\n',
                Some(b't') => b'\t',
                Some(first @ b'0'..=b'7') => (0..2)
                    .map_while(|_| rest.next_if(|digit| matches!(digit, b'0'..=b'7')))
                    .fold(first - b'0', |value, digit| value << 3 | (digit - b'0')),
                Some(escaped) => escaped,
            });
        }
        let bits: Vec<Logic> =
            bytes.iter().rev().flat_map(|&byte| (0..8).map(move |bit| Logic::from(byte >> bit & 1 == 1))).collect();
        let width = bits.len().max(8) as u32;
        Literal { bits, padding: Logic::Zero, width, signed: false, sized: true, truncated: false, is_string: true }
    }
}

fn digit_bits(digits: &str, bits_per_digit: u32, base: &str) -> Result<Vec<Logic>, String> {
    let mut bits = Vec::new();
    for digit in digits.chars().rev() {
        for bit in 0..bits_per_digit {
            bits.push(match (digit, digit.to_digit(1 << bits_per_digit)) {
                ('x', _) => Logic::X,
                ('z' | '?', _) => Logic::Z,
                (_, Some(value)) => Logic::from(value >> bit & 1 == 1),
                _ => return Err(format!("`{digit}` is not a digit of a {base} number")),
            });
        }
    }
    Ok(bits)
}

fn decimal_bits(digits: &str) -> Result<Vec<Logic>, String> {
    if digits.len() > MAX_DECIMAL_DIGITS {
        return Err(format!("a decimal number may have {MAX_DECIMAL_DIGITS} digits; write it in hexadecimal"));
    }
    let mut value = BigUint::ZERO;
    for digit in digits.chars().filter(|&digit| digit != '_') {
        let digit = digit.to_digit(10).ok_or_else(|| format!("`{digit}` is not a digit of a decimal number"))?;
        value = value * 10u32 + digit;
    }
    Ok((0..value.bits()).map(|bit| value.bit(bit).into()).collect())
}
