//! Calls of functions and tasks. Each call is inlined, with variables of its own.

use super::Elaborator;
use super::assign::Mode;
use super::control::Region;
use super::scope::{Entity, ScopeId};
use super::sensitivity::Within;
use super::state::Timing;
use super::types::TypeId;
use crate::ast::{Declaration, Expr, ExprId, List, PortDirection, Subroutine, TypeRef};
use crate::logic::integer_bits;
use crate::{Outcome, codes};
use sumcarry_netlist::{Lit, Undefined};
use sumcarry_source::Pos;

impl<'a> Elaborator<'a> {
    fn subroutine(&mut self, callee: ExprId) -> Outcome<(&'a Subroutine, ScopeId)> {
        let mut entity = self.entity(callee)?;
        // Within a function its name is its result, unless it is called.
        if let (Some(Entity::Local(..)), Expr::Name(name)) = (entity, self.arena.expr(callee)) {
            entity = self.find_subroutine(name);
        }
        match entity {
            Some(Entity::Subroutine(Subroutine { property: Some(_), .. }, _)) => {
                Err(self.unsupported_form(self.arena.pos(callee), "a sequence or property within an expression"))
            }
            Some(Entity::Subroutine(subroutine, scope)) => Ok((subroutine, scope)),
            _ => Err(self.error(
                codes::BAD_CALL,
                self.arena.pos(callee),
                "this is not a function or a task",
                "A module cannot be called, nor instantiated within a block.",
            )),
        }
    }

    pub(super) fn result_type(&mut self, callee: ExprId) -> Outcome<TypeId> {
        let (subroutine, scope) = self.subroutine(callee)?;
        let Some(result) = subroutine.result else {
            let message = format!("`{}` returns no value", self.text(subroutine.name));
            return Err(self.error(codes::BAD_CALL, self.arena.pos(callee), message, "Call it as a statement."));
        };
        self.in_scope(scope, |this| this.resolve_type(result))
    }

    /// The argument of each port, where one is given.
    pub(super) fn arguments(&mut self, subroutine: &Subroutine, arguments: List, pos: Pos) -> Outcome<Vec<ExprId>> {
        let mut given = vec![ExprId::NONE; subroutine.ports.len()];
        let mut fits = true;
        for (position, &argument) in self.arena.list(arguments).iter().enumerate() {
            let (position, value) = match self.arena.expr(argument) {
                Expr::Named(name, value) => (subroutine.ports.iter().position(|port| port.name == name), value),
                _ => (Some(position), argument),
            };
            fits &= position.and_then(|position| given.get_mut(position)).map(|slot| *slot = value).is_some();
        }
        if fits
            && given
                .iter()
                .zip(&subroutine.ports)
                .all(|(value, port)| value.present().or(port.value.present()).is_some())
        {
            return Ok(given);
        }
        let names: Vec<&str> = subroutine.ports.iter().map(|port| self.text(port.name)).collect();
        let message = format!("these arguments do not fit `{}({})`", self.text(subroutine.name), names.join(", "));
        Err(self.error(codes::BAD_CALL, pos, message, "Give one for each."))
    }

    /// With `wants_result`, pushes the result.
    pub(super) fn call(&mut self, callee: ExprId, arguments: List, wants_result: bool) -> Outcome<()> {
        let (pos, caller, resumed) = (self.arena.pos(callee), self.scope, self.body.logic.current_pos());
        let (subroutine, home) = self.subroutine(callee)?;
        let (given, mark) = (self.arguments(subroutine, arguments, pos)?, self.body.state.mark());
        let result_type = subroutine.result.map(|_| self.result_type(callee)).transpose()?;
        self.with_locals(home, Some(&subroutine.definitions), |this| {
            let ports = this.bind_ports(subroutine, &given, caller)?;
            let (start, is_automatic) = (this.bits.len(), subroutine.automatic || this.wants_constant);
            if !is_automatic && this.is_running(Region::Call(subroutine.name)) {
                let message = format!(
                    "`{}` calls itself, and in a simulator all its calls share their variables",
                    this.text(subroutine.name)
                );
                this.warn(codes::STATIC_STATE, pos, message, "Each call is read with its own. Declare it `automatic`.");
            }
            let (within, left_over) = (this.body.state.watch.within, this.body.state.left_over.take());
            let is_alone =
                within == Within::Item && this.body.state.timing == Timing::Continuous && !this.wants_constant;
            let passed = ports
                .iter()
                .filter(|_| is_alone)
                .flat_map(|&(address, ty)| this.body.state.slots(address, this.types[ty].width));
            let passed: Vec<Lit> = passed.map(|slot| slot.1).collect();
            let mut result = None;
            if let Some(ty) = result_type {
                this.bits.extend(integer_bits(
                    0,
                    if is_automatic && this.types[ty].two_state { this.types[ty].width } else { 0 },
                ));
                result = Some((this.pop_local(subroutine.name, ty, start, pos)?, ty));
            }
            let outer = (this.result, this.in_automatic_call, this.speculation, this.in_uncertain_call);
            this.in_uncertain_call |= this.speculation > 0;
            (this.result, this.in_automatic_call, this.speculation) = (result, is_automatic, 0);
            this.body.state.watch.within = within.max(if subroutine.is_task { Within::Task } else { Within::Function });
            let outcome = this.region(Region::Call(subroutine.name), |this| this.run_all(&subroutine.body));
            this.body.state.watch.within = within;
            (this.result, this.in_automatic_call, this.speculation, this.in_uncertain_call) = outer;
            outcome?;
            this.body.logic.mark(resumed);
            if is_alone {
                this.check_hidden_reads(&passed, this.text(subroutine.name), pos)?;
            }
            for ((port, &argument), (address, ty)) in subroutine.ports.iter().zip(&given).zip(ports) {
                if port.direction != Some(PortDirection::Input) && argument != ExprId::NONE {
                    this.in_scope(caller, |this| this.copy_out(address, ty, argument))?;
                }
            }
            if let Some((address, ty)) = result.filter(|_| wants_result) {
                this.read_local(address, this.types[ty].width);
            }
            if let Some(pos) = std::mem::replace(&mut this.body.state.left_over, left_over).filter(|_| !is_automatic) {
                let message = format!(
                    "`{}` may use a variable or result that this call has not assigned",
                    this.text(subroutine.name)
                );
                let help =
                    "A simulator has the value of an earlier call there; here it counts as x. Assign it on every path.";
                this.warn(codes::STATIC_STATE, pos, message, help);
            }
            Ok(())
        })?;
        if self.speculation > 0 {
            // Whether the call happens at all depends on a signal, so what it did to other variables is not known.
            for (address, _) in self.body.state.changes(mark) {
                let undefined = self.body.logic.undefined(Undefined::Unassigned);
                self.body.state.write(&mut self.body.logic, address, &[undefined], Lit::TRUE);
            }
        }
        Ok(())
    }

    /// Declares the ports in the current scope, and returns the address and type of each.
    pub(super) fn bind_ports(
        &mut self,
        subroutine: &Subroutine,
        given: &[ExprId],
        caller: ScopeId,
    ) -> Outcome<Vec<(u32, TypeId)>> {
        let mut bound = Vec::with_capacity(given.len());
        for (port, argument) in subroutine.ports.iter().zip(given) {
            let (value, scope) = argument.present().map_or((port.value, self.scope), |value| (value, caller));
            let is_untyped = subroutine.property.is_some() && port.ty == TypeRef::IMPLICIT;
            let ty = if is_untyped {
                self.in_scope(scope, |this| this.type_of(value))?
            } else {
                self.port_type(subroutine, port)?
            };
            let start = self.bits.len();
            if port.direction != Some(PortDirection::Output) {
                self.in_scope(scope, |this| this.push_as(value, ty))?;
            }
            bound.push((self.pop_local(port.name, ty, start, port.pos)?, ty));
        }
        Ok(bound)
    }

    /// A second declaration may add a range, a sign or a kind of variable to the first.
    fn port_type(&mut self, subroutine: &Subroutine, port: &Declaration) -> Outcome<TypeId> {
        let mut ty = self.resolve_type(port.ty)?;
        for second in subroutine.completions.iter().filter(|second| second.name == port.name) {
            let other = self.resolve_type(second.ty)?;
            let is_scalar = |ty: TypeId| self.types.dimensions(ty).next().is_none();
            if !is_scalar(ty) && !is_scalar(other) && !self.types.dimensions(ty).eq(self.types.dimensions(other)) {
                return Err(self.two_ranges(second));
            }
            let wider = if is_scalar(other) && !is_scalar(ty) { ty } else { other };
            let signed = self.types[ty].signed || self.types[other].signed;
            if signed != self.types[other].signed {
                let message =
                    format!("`{}` is read as signed, but some tools go by this declaration", self.text(port.name));
                self.warn(codes::NEAR_MISS, second.pos, message, "Write `signed` in both.");
            }
            ty = self.types.with_sign(wider, signed);
        }
        Ok(ty)
    }

    fn copy_out(&mut self, address: u32, ty: TypeId, argument: ExprId) -> Outcome<()> {
        let (pos, start, places) = (self.arena.pos(argument), self.bits.len(), self.targets(argument)?);
        let width = self.total_width_of(&places, pos)?;
        self.read_local(address, self.types[ty].width);
        self.resize(start, width, self.types[ty].signed);
        self.pop_into(&places, start, Mode::Blocking, pos)
    }
}
