//! A block of registers, with its reset, its enable and its kind of assignment.

use super::builder::{Body, Builder, Net};
use super::clocks::{Edge, Needs};
use super::{Register, Role, SUFFIX};

/// A register, and the expression that it takes at each edge.
pub struct Update {
    pub net: Net,
    pub next: String,
    /// Whether it must be 0 before the design is used.
    pub is_control: bool,
}

impl Update {
    pub fn data(net: &Net, next: impl ToString) -> Update {
        Update { net: net.clone(), next: next.to_string(), is_control: false }
    }

    pub fn control(net: &Net, next: impl ToString) -> Update {
        Update { is_control: true, ..Update::data(net, next) }
    }
}

#[derive(Clone)]
struct Reset {
    net: String,
    is_active_low: bool,
    is_asynchronous: bool,
    is_in_else: bool,
    /// The block wakes when the reset ends, not when it begins.
    has_wrong_edge: bool,
}

/// How one `always` block is written.
#[derive(Clone)]
struct Style {
    keyword: &'static str,
    edge: Edge,
    reset: Option<Reset>,
    enable: Option<String>,
    assigns: &'static str,
}

impl Style {
    fn block(&self, updates: &[Update]) -> String {
        let all = |value: fn(&Update) -> &str| {
            let each = updates.iter().map(|update| format!("{} {} {};", update.net, self.assigns, value(update)));
            format!("begin {} end", each.collect::<Vec<_>>().join(" "))
        };
        let mut events: Vec<String> = self.edge.words.iter().map(|word| format!("{word} {}", self.edge.net)).collect();
        let mut statement = all(|update| &update.next);
        if let Some(enable) = &self.enable {
            statement = format!("begin if ({enable}) {statement} end");
        }
        if let Some(Reset { net, is_active_low, is_asynchronous, is_in_else, has_wrong_edge }) = &self.reset {
            if *is_asynchronous {
                events.push(format!("{} {net}", if is_active_low != has_wrong_edge { "negedge" } else { "posedge" }));
            }
            let (not, cleared) = (if is_active_low == is_in_else { "" } else { "!" }, all(|_| "0"));
            let [first, second] = if *is_in_else { [&statement, &cleared] } else { [&cleared, &statement] };
            statement = format!("if ({not}{net}) {first}\n  else {second}");
        }
        format!("{} @({})\n  {statement}", self.keyword, events.join(" or "))
    }
}

impl Builder {
    /// Whether the design has a reset pin.
    pub fn has_reset(&mut self) -> bool {
        self.choices.percent("reset", 55)
    }

    fn reset(&mut self, block: &str) -> Reset {
        let mut is_active_low = self.choices.percent("reset is active low", 45);
        let names = if is_active_low { ["rst_n", "resetn", "nrst"] } else { ["rst", "reset", "clr"] };
        let mut net = self.pin(&names, Role::Reset(is_active_low.into())).name;
        if self.choices.percent(&format!("{block}: two resets"), 6) {
            let flush = self.pin(&["flush", "soft_reset"], Role::Reset(0));
            let either = if is_active_low { format!("{net} & ~{flush}") } else { format!("{net} | {flush}") };
            net = self.wire(&format!("{block}_either"), 1, &either).name;
        }
        // A handshake is started right after the reset, which a registered one would outlast.
        if self.kinds.contains("shape: pipeline") && self.choices.percent(&format!("{block}: registered reset"), 10) {
            net = self.registered_reset(block, &net, is_active_low);
        }
        if self.choices.percent(&format!("{block}: inverted reset"), 12) {
            net = self.wire(&format!("{block}_reset"), 1, &format!("~{net}")).name;
            is_active_low = !is_active_low;
        }
        let is_asynchronous =
            self.choices.percent("asynchronous", 50) != self.choices.percent(&format!("{block}: other reset"), 10);
        let is_in_else = self.choices.percent(&format!("{block}: reset in else"), 20);
        self.kinds.insert(if is_asynchronous { "reset: asynchronous" } else { "reset: synchronous" });
        self.kinds.extend(is_in_else.then_some("reset: in the else branch"));
        let has_wrong_edge =
            is_asynchronous && self.fault(&format!("{block}: reset's edge"), &[(30, false), (1, true)]);
        Reset { net, is_active_low, is_asynchronous, is_in_else, has_wrong_edge }
    }

    /// A reset that ends a cycle later than `net`, and begins either at once or a cycle later too.
    fn registered_reset(&mut self, block: &str, net: &str, is_active_low: bool) -> String {
        self.kinds.insert("reset: from a register");
        let (clock, name, rest) = (self.clock(), format!("{block}_synced"), u32::from(is_active_low));
        let (edge, not) = if is_active_low { ("negedge", "!") } else { ("posedge", "") };
        self.body.declarations.push(format!("reg {name} = {rest};"));
        self.body.items.push(match self.choices.percent("reset begins at once", 50) {
            false => format!("always @(posedge {clock}) {name} <= {net};"),
            true => format!(
                "always @(posedge {clock} or {edge} {net}) if ({not}{net}) {name} <= !{rest}; else {name} <= {rest};"
            ),
        });
        self.registers.push(Register { path: name.clone(), width: 1, initial: Some(rest) });
        name
    }

    fn style(&mut self, block: &str, needs: Needs, has_control: bool) -> Style {
        let is_reset = self.has_reset() && (has_control || !self.choices.percent(&format!("{block}: no reset"), 25));
        let is_blocking =
            self.choices.percent("blocking", 14) && !self.choices.percent(&format!("{block}: non-blocking"), 35);
        self.kinds.extend(is_blocking.then_some("register: blocking"));
        let is_delayed = !is_blocking && self.choices.percent("delays", 8);
        self.kinds.extend(is_delayed.then_some("register: delayed"));
        Style {
            keyword: self.choices.weighted("keyword", &[(4, "always"), (1, "always_ff")]),
            edge: self.edge(block, if has_control { Needs::EveryCycle } else { needs }),
            reset: is_reset.then(|| self.reset(block)),
            enable: self.choices.percent("enable", 15).then(|| self.enable()),
            assigns: if is_blocking {
                "="
            } else if is_delayed {
                "<= #1"
            } else {
                "<="
            },
        }
    }

    /// Declares the registers, and runs them from one block or from a module each.
    pub fn block(&mut self, block: &str, needs: Needs, mut updates: Vec<Update>) {
        let style = self.style(block, needs, updates.iter().any(|update| update.is_control));
        let is_in_modules = self.choices.percent(&format!("{block}: in modules"), 18);
        self.choices.arrange(&format!("{block}: order"), &mut updates);
        for update in &updates {
            let (net, must_start_at_zero) = (&update.net, update.is_control && style.reset.is_none());
            let initial = match update.is_control {
                true => (must_start_at_zero || self.choices.percent("control has initialisers", 25)).then_some(0),
                false => self.choices.weighted(&format!("{block}: start"), &[(12, None), (5, Some(0)), (1, Some(1))]),
            };
            if is_in_modules {
                self.register_module(update, &style, initial);
            } else {
                let declaration = self.declaration(net, initial);
                self.body.declarations.push(declaration);
                self.registers.push(Register { path: net.name.clone(), width: net.width, initial });
            }
        }
        if !is_in_modules {
            self.body.items.push(style.block(&updates));
        }
    }

    fn declaration(&mut self, net: &Net, initial: Option<u32>) -> String {
        match (initial, self.choices.weighted("initialiser", &[(12, 0), (5, 1), (1, 2)])) {
            (None, _) => format!("reg {};", net.declared()),
            (Some(value), 1) => format!("reg {}; initial {net} = {value};", net.declared()),
            (Some(0), 2) => format!("bit {};", net.declared()),
            (Some(value), _) => format!("reg {} = {value};", net.declared()),
        }
    }

    fn register_module(&mut self, Update { net, next, .. }: &Update, style: &Style, initial: Option<u32>) {
        let [data, state, output] = ["d", "state", "q"].map(|name| Net::new(name, net.width));
        let mut inner = style.clone();
        let mut pins = vec![("input c".to_owned(), std::mem::replace(&mut inner.edge.net, "c".into()))];
        if let Some(reset) = &mut inner.reset {
            pins.push(("input r".into(), std::mem::replace(&mut reset.net, "r".into())));
        }
        if let Some(enable) = &mut inner.enable {
            pins.push(("input e".into(), std::mem::replace(enable, "e".into())));
        }
        pins.push((format!("input {}", data.declared()), self.wire(&format!("{net}_next"), net.width, next).name));
        pins.push((format!("output {}", output.declared()), net.name.clone()));
        let (ports, connections): (Vec<String>, Vec<String>) = pins.into_iter().unzip();
        let body = Body {
            declarations: vec![self.declaration(&state, initial)],
            items: vec![inner.block(&[Update::data(&state, data)]), "assign q = state;".into()],
        };
        let place = self.place_of_part("registers");
        self.files.add_module(place, body.module(&format!("{net}_flop"), &ports));
        self.body.declarations.push(format!("wire {};", net.declared()));
        self.body.items.push(format!("{net}_flop{SUFFIX} u_{net}({});", connections.join(", ")));
        self.registers.push(Register { path: format!("u_{net}.state"), width: net.width, initial });
    }
}
