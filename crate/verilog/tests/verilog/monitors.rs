//! Random properties on random traces, against the formal semantics of IEEE 1800, annex F.

use crate::support::{Circuit, Read};

const CYCLES: usize = 28;
const SIGNALS: [&str; 4] = ["a", "b", "c", "r"];
const RESET: usize = 3;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

#[derive(Clone, Copy)]
struct Boolean {
    function: usize,
    signal: usize,
}

const FUNCTIONS: [&str; 9] =
    ["{}", "!{}", "({} || c)", "$past({})", "$past({}, 2)", "$rose({})", "$fell({})", "$stable({})", "$changed({})"];

enum Sequence {
    Boolean(Boolean),
    Delay(Option<Box<Sequence>>, usize, usize, Box<Sequence>),
    Repeat(Box<Sequence>, usize, usize),
    Throughout(Boolean, Box<Sequence>),
    And(Box<[Sequence; 2]>),
    Or(Box<[Sequence; 2]>),
}

enum Property {
    Sequence(Sequence),
    Implies(Sequence, usize, Box<Property>),
    Not(Box<Property>),
    And(Box<[Property; 2]>),
    Or(Box<[Property; 2]>),
}

/// A trace that is known before the cycle `known`. From then on every expression is `beyond`.
#[derive(Clone, Copy)]
struct Word<'a> {
    trace: &'a [[bool; 4]],
    known: usize,
    beyond: bool,
}

impl Boolean {
    fn random(random: &mut Random) -> Self {
        Boolean {
            function: random.below(3) * random.below(2) + random.below(7) * (random.below(4) / 3),
            signal: random.below(3),
        }
    }

    fn text(self) -> String {
        FUNCTIONS[self.function].replace("{}", SIGNALS[self.signal])
    }

    fn at(self, word: Word, cycle: usize) -> bool {
        if cycle >= word.known {
            return word.beyond;
        }
        let [now, past, older] = [0, 1, 2].map(|back| cycle >= back && word.trace[cycle - back][self.signal]);
        [now, !now, now || word.trace[cycle][2], past, older, now && !past, !now && past, now == past, now != past]
            [self.function]
    }
}

impl Sequence {
    fn random(random: &mut Random, depth: usize) -> Self {
        let (kind, least, more) = (if depth == 0 { 0 } else { random.below(10) }, random.below(3), random.below(3));
        let boolean = Boolean::random(random);
        let mut inner = || Sequence::random(random, depth - 1);
        match kind {
            0 | 1 => Sequence::Boolean(boolean),
            2 => Sequence::Delay(None, least, least + more, Box::new(inner())),
            3..=5 => Sequence::Delay(Some(Box::new(inner())), least, least + more, Box::new(inner())),
            6 => Sequence::Repeat(Box::new(inner()), 1 + least % 2, 1 + least % 2 + more % 2),
            7 => Sequence::Throughout(boolean, Box::new(inner())),
            8 => Sequence::And(Box::new([inner(), inner()])),
            _ => Sequence::Or(Box::new([inner(), inner()])),
        }
    }

    /// With parentheses only where it binds less tightly than `context`.
    fn text(&self, context: u8) -> String {
        let range = |least, most| if least == most { format!("{least}") } else { format!("{least}:{most}") };
        let (precedence, text) = match self {
            Sequence::Boolean(boolean) => (8, boolean.text()),
            Sequence::Delay(first, least, most, then) => {
                let delay = if least == most { range(least, most) } else { format!("[{}]", range(least, most)) };
                (
                    6,
                    format!(
                        "{} ##{delay} {}",
                        first.as_ref().map_or(String::new(), |first| first.text(6)),
                        then.text(6)
                    ),
                )
            }
            Sequence::Repeat(inner, least, most) => (7, format!("{}[*{}]", inner.text(8), range(least, most))),
            Sequence::Throughout(boolean, inner) => (5, format!("{} throughout {}", boolean.text(), inner.text(5))),
            Sequence::And(sides) => (3, format!("{} and {}", sides[0].text(3), sides[1].text(3))),
            Sequence::Or(sides) => (2, format!("{} or {}", sides[0].text(2), sides[1].text(2))),
        };
        if precedence < context { format!("({text})") } else { text }
    }

    /// The last cycle of each match.
    fn ends(&self, word: Word, start: usize) -> Vec<usize> {
        let mut ends: Vec<usize> = match self {
            Sequence::Boolean(boolean) => boolean.at(word, start).then_some(start).into_iter().collect(),
            Sequence::Delay(first, least, most, then) => {
                let one = Vec::from_iter((start < word.known || word.beyond).then_some(start));
                let firsts = first.as_ref().map_or(one, |first| first.ends(word, start));
                firsts.iter().flat_map(|end| end + least..=end + most).flat_map(|next| then.ends(word, next)).collect()
            }
            Sequence::Repeat(inner, least, most) => {
                let again = |ends: &Vec<usize>| Some(ends.iter().flat_map(|end| inner.ends(word, end + 1)).collect());
                let turns = std::iter::successors(Some(inner.ends(word, start)), again);
                turns.take(*most).skip(least - 1).flatten().collect()
            }
            Sequence::Throughout(boolean, inner) => inner
                .ends(word, start)
                .into_iter()
                .filter(|&end| (start..=end).all(|cycle| boolean.at(word, cycle)))
                .collect(),
            Sequence::And(sides) => {
                let right = sides[1].ends(word, start);
                sides[0]
                    .ends(word, start)
                    .iter()
                    .flat_map(|left| right.iter().map(move |right| *left.max(right)))
                    .collect()
            }
            Sequence::Or(sides) => sides.iter().flat_map(|side| side.ends(word, start)).collect(),
        };
        ends.sort_unstable();
        ends.dedup();
        ends
    }
}

impl Property {
    fn random(random: &mut Random, depth: usize) -> Self {
        let (kind, gap) = (if depth == 0 { 0 } else { random.below(9) }, random.below(2));
        let sequence = Sequence::random(random, 1 + gap.max(kind % 2));
        let mut inner = || Property::random(random, depth - 1);
        match kind {
            0..=2 => Property::Sequence(sequence),
            3..=5 => Property::Implies(sequence, gap, Box::new(inner())),
            6 => Property::Not(Box::new(inner())),
            7 => Property::And(Box::new([inner(), inner()])),
            _ => Property::Or(Box::new([inner(), inner()])),
        }
    }

    fn text(&self, context: u8) -> String {
        let (precedence, text) = match self {
            Property::Sequence(sequence) => return sequence.text(context),
            Property::Implies(cause, gap, effect) => {
                (1, format!("{} {} {}", cause.text(2), ["|->", "|=>"][*gap], effect.text(1)))
            }
            Property::Not(inner) => (4, format!("not {}", inner.text(4))),
            Property::And(sides) => (3, format!("{} and {}", sides[0].text(3), sides[1].text(3))),
            Property::Or(sides) => (2, format!("{} or {}", sides[0].text(2), sides[1].text(2))),
        };
        if precedence < context { format!("({text})") } else { text }
    }

    fn holds(&self, word: Word, start: usize) -> bool {
        let dual = Word { beyond: !word.beyond, ..word };
        match self {
            Property::Sequence(sequence) => !sequence.ends(word, start).is_empty(),
            Property::Implies(cause, gap, effect) => {
                cause.ends(dual, start).iter().all(|end| effect.holds(word, end + gap))
            }
            Property::Not(inner) => !inner.holds(dual, start),
            Property::And(sides) => sides.iter().all(|side| side.holds(word, start)),
            Property::Or(sides) => sides.iter().any(|side| side.holds(word, start)),
        }
    }

    /// For each cycle, 0 if some attempt is first known to fail in it.
    fn verdicts(&self, trace: &[[bool; 4]], can_be_disabled: bool) -> String {
        let mut verdicts = vec!['1'; CYCLES];
        for start in 0..CYCLES {
            let mut alive = (start..CYCLES).take_while(|&cycle| !(can_be_disabled && trace[cycle][RESET]));
            if let Some(cycle) = alive.find(|&cycle| !self.holds(Word { trace, known: cycle + 1, beyond: true }, start))
            {
                verdicts[cycle] = '0';
            }
        }
        verdicts.into_iter().collect()
    }
}

#[test]
fn monitors_fail_just_when_an_attempt_does() {
    let (mut random, mut seen) = (Random(16), String::new());
    for case in 0..std::env::var("SUMCARRY_CASES").map_or(300, |cases| cases.parse().unwrap()) {
        let (property, can_be_disabled) = (Property::random(&mut random, 2), case % 2 == 0);
        let disable = if can_be_disabled { "disable iff (r)" } else { "" };
        let text = format!(
            "module top(input clk, a, b, c, r); assert property (@(posedge clk) {disable} {}); endmodule",
            property.text(0)
        );
        let read = Read::with_checks(&text);
        assert_eq!(read.places(), [""; 0], "{text}");
        let circuit = Circuit::new(read.design(), Some(CYCLES as u32 + 1));
        for density in [3, 5, 7] {
            let trace: Vec<[bool; 4]> =
                (0..=CYCLES).map(|_| [density, density, density, 1].map(|tenths| random.below(10) < tenths)).collect();
            let input = |name: &str, cycle: u32| {
                SIGNALS.iter().position(|&signal| signal == name).map_or(0, |at| trace[cycle as usize][at].into())
            };
            let expected = property.verdicts(&trace, can_be_disabled);
            assert_eq!(circuit.checks(input, false)[0].0, expected, "{text}\n{trace:?}");
            seen.push_str(&expected);
        }
    }
    let failures = seen.matches('0').count();
    assert!(failures > seen.len() / 10 && failures < seen.len() * 9 / 10);
}
