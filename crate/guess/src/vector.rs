//! The numbers that a guess can be about: ports, their elements, and families of numbered scalar ports.

use crate::names::Name;
use sumcarry_netlist::{Direction, Module, Port};
use sumcarry_source::Order;
use sumcarry_spec::written_name;

/// A stretch of one port.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Piece {
    port: usize,
    name: String,
    select: String,
    low: usize,
    width: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vector {
    /// Least significant first.
    pieces: Vec<Piece>,
    /// How a specification reads it when it has no cast.
    pub signed: bool,
}

impl Vector {
    fn whole(index: usize, port: &Port) -> Vector {
        let name = written_name(&port.name);
        let piece = Piece { port: index, name, select: String::new(), low: 0, width: port.width as usize };
        Vector { pieces: vec![piece], signed: port.signed && port.unpacked == 0 }
    }

    pub fn joined(high: &Vector, low: &Vector) -> Vector {
        Vector { pieces: [&low.pieces[..], &high.pieces[..]].concat(), signed: false }
    }

    /// That of its first port.
    pub fn name(&self) -> Name {
        Name::new(&self.pieces[0].name)
    }

    pub fn width(&self) -> usize {
        self.pieces.iter().map(|piece| piece.width).sum()
    }

    /// Each bit as a port and an offset in it, least significant first.
    pub fn bits(&self) -> impl Iterator<Item = (usize, usize)> {
        self.pieces.iter().flat_map(|piece| (piece.low..piece.low + piece.width).map(|bit| (piece.port, bit)))
    }

    pub fn ports(&self) -> impl Iterator<Item = usize> {
        self.pieces.iter().map(|piece| piece.port)
    }

    /// `at` is empty, or a cycle such as `@2`.
    pub fn text(&self, at: &str) -> String {
        let pieces: Vec<String> =
            self.pieces.iter().rev().map(|piece| format!("{}{at}{}", piece.name, piece.select)).collect();
        if let [only] = &pieces[..] { only.clone() } else { format!("{{{}}}", pieces.join(", ")) }
    }

    /// The elements of an array, least significant first; none if this is no array.
    pub fn elements(&self, top: &Module) -> Vec<Vector> {
        match self.only_port(top) {
            Some(port) if port.dimensions.len() > 1 => {
                let (outer, signed) = (port.dimensions[0], port.signed && port.unpacked == 1);
                self.cut(outer.size() as usize, signed, |lane, _| format!("[{}]", outer.index(lane as u64)))
            }
            _ => Vec::new(),
        }
    }

    /// A plain vector cut into equal lanes; none if it cannot be.
    pub fn lanes(&self, top: &Module, count: usize) -> Vec<Vector> {
        match self.only_port(top).map(|port| &port.dimensions[..]) {
            Some([range]) if self.width().is_multiple_of(count) && self.width() > count => {
                self.cut(count, false, |lane, width| {
                    format!(
                        "[{}:{}]",
                        range.index((lane * width + width - 1) as u64),
                        range.index((lane * width) as u64)
                    )
                })
            }
            _ => Vec::new(),
        }
    }

    /// The top bit of a plain vector, and the rest.
    pub fn split_top(&self, top: &Module) -> Option<(Vector, Vector)> {
        let ([range], last @ 1..) = (&self.only_port(top)?.dimensions[..], self.width() - 1) else { return None };
        let part = |select, low, width| Vector {
            pieces: vec![Piece { select, low, width, ..self.pieces[0].clone() }],
            signed: false,
        };
        let index = |bit: usize| range.index(bit as u64);
        Some((
            part(format!("[{}]", index(last)), last, 1),
            part(format!("[{}:{}]", index(last - 1), index(0)), 0, last),
        ))
    }

    fn only_port<'a>(&self, top: &'a Module) -> Option<&'a Port> {
        let [piece] = &self.pieces[..] else { return None };
        piece.select.is_empty().then(|| &top.ports[piece.port])
    }

    fn cut(&self, count: usize, signed: bool, select: impl Fn(usize, usize) -> String) -> Vec<Vector> {
        let width = self.width() / count;
        let piece = |lane| Piece { select: select(lane, width), low: lane * width, width, ..self.pieces[0].clone() };
        (0..count).map(|lane| Vector { pieces: vec![piece(lane)], signed }).collect()
    }
}

/// The ports of a top module by the part that they are likely to play, each in the order of declaration.
pub struct Roles {
    pub data: Vec<Vector>,
    /// Narrow inputs beside wide ones: modes, enables, resets and carries.
    pub controls: Vec<Vector>,
    pub outputs: Vec<Vector>,
}

impl Roles {
    /// `clocks` are input bits, by index.
    pub fn of(top: &Module, clocks: &[u32]) -> Roles {
        let inputs = vectors(top, |port| port.direction == Direction::Input && !is_clock(port, clocks));
        let wider_than = |width: usize| inputs.iter().filter(|input| input.width() > width).count();
        let widest_control = if wider_than(7) >= 2 { 3 } else { wider_than(1).min(1) };
        let (controls, data) = inputs.into_iter().partition(|input| input.width() <= widest_control);
        Roles { data, controls, outputs: vectors(top, |port| port.direction == Direction::Output) }
    }

    /// Whether the ports are those of a piece of arithmetic: a few numbers in, and one or two out.
    pub fn has_operands(&self) -> bool {
        let numbers = |vectors: &[Vector]| vectors.iter().filter(|vector| vector.width() > 1).count();
        (2..=4).contains(&numbers(&self.data)) && (1..=2).contains(&numbers(&self.outputs))
    }
}

pub fn is_clock(port: &Port, clocks: &[u32]) -> bool {
    port.direction == Direction::Input && (port.first..port.first + port.width).all(|bit| clocks.contains(&bit))
}

/// Scalar ports such as `a0`, `a1`, `a2` make one vector.
fn vectors(top: &Module, wanted: impl Fn(&Port) -> bool) -> Vec<Vector> {
    let mut families: Vec<Vec<(Option<usize>, Vector)>> = Vec::new();
    let mut family_of_stem = rustc_hash::FxHashMap::default();
    for (index, port) in top.ports.iter().enumerate().filter(|(_, port)| port.width > 0 && wanted(port)) {
        let name = port.name.trim_end_matches('_');
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = name[stem.len()..].parse().ok().filter(|_| port.width == 1);
        let family = number.map_or(families.len(), |_| *family_of_stem.entry(stem).or_insert(families.len()));
        families.resize(families.len().max(family + 1), Vec::new());
        families[family].push((number, Vector::whole(index, port)));
    }
    let gathered = families.into_iter().flat_map(|mut family| {
        family.order_by_key(|member| member.0);
        let counts_from_zero = family.iter().enumerate().all(|(place, member)| member.0 == Some(place));
        let members = family.into_iter().map(|member| member.1);
        match counts_from_zero {
            true => vec![Vector { pieces: members.flat_map(|member| member.pieces).collect(), signed: false }],
            false => members.collect(),
        }
    });
    gathered.collect()
}
