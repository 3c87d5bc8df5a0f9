//! A netlist that the copies of a goal share, until one of them adds a gate.

use std::ops::Deref;
use std::rc::Rc;
use sumcarry_netlist::Netlist;

#[derive(Clone)]
pub(crate) enum SharedNetlist<'a> {
    /// The problem's own.
    Borrowed(&'a Netlist),
    Counted(Rc<Netlist>),
}

impl SharedNetlist<'_> {
    pub fn new(netlist: Netlist) -> Self {
        SharedNetlist::Counted(Rc::new(netlist))
    }

    pub fn to_mut(&mut self) -> &mut Netlist {
        match self {
            SharedNetlist::Counted(netlist) => Rc::make_mut(netlist),
            SharedNetlist::Borrowed(netlist) => {
                *self = SharedNetlist::new(Netlist::clone(netlist));
                self.to_mut()
            }
        }
    }
}

impl Deref for SharedNetlist<'_> {
    type Target = Netlist;

    #[inline]
    fn deref(&self) -> &Netlist {
        match self {
            SharedNetlist::Borrowed(netlist) => netlist,
            SharedNetlist::Counted(netlist) => netlist,
        }
    }
}
