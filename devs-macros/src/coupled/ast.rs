//! The syntax tree of `coupled!`.

use proc_macro2::TokenStream;
use syn::{Expr, Ident, ItemStruct};

use crate::domain::Domains;
use crate::expr::{Clause, variable};
use crate::interface::Interface;
use crate::item::{Child, Tenure, position};
use crate::text::spell;

pub struct Model {
    /// The user's struct, without the attributes that only this macro knows.
    pub item: ItemStruct,
    /// The fields, and then the entries of `uses`.
    pub children: Vec<Child>,
    pub domains: Domains,
    pub params: Vec<Ident>,
    pub interface: Interface,
    pub couplings: Vec<Coupling>,
    /// The mistake that kept the rest of the declaration from being read.
    pub unreadable: Option<syn::Error>,
}

/// One source and one target. A coupling written with several of either is split.
#[derive(Clone)]
pub struct Coupling {
    pub source: Endpoint,
    pub target: Endpoint,
    pub clauses: Vec<Clause>,
    pub translation: Option<Translation>,
}

/// `child[index].port[lane]`.
#[derive(Clone)]
pub struct Endpoint {
    /// A child's name, or `self`.
    pub owner: Ident,
    pub index: Option<Subscript>,
    pub port: Ident,
    pub lane: Option<Subscript>,
    pub tokens: TokenStream,
}

#[derive(Clone, PartialEq)]
pub enum Subscript {
    /// `[..]`
    All,
    Expr(Box<Expr>),
}

#[derive(Clone, PartialEq)]
pub struct Translation {
    /// `map` or `filter_map`.
    pub keyword: Ident,
    pub function: Expr,
}

impl Model {
    /// The children that are fields.
    pub fn fields(&self) -> &[Child] {
        &self.children[..self.children.partition_point(|child| child.tenure != Tenure::Used)]
    }

    /// The entries of `uses`.
    pub fn uses(&self) -> &[Child] {
        &self.children[self.fields().len()..]
    }

    /// `None` for the model's own port.
    pub fn tenure(&self, end: &Endpoint) -> Option<Tenure> {
        Some(self.children[self.child(&end.owner)?].tenure)
    }

    pub fn child(&self, name: &Ident) -> Option<usize> {
        position(&self.children, name)
    }
}

impl Coupling {
    /// Whether it has an index, a lane, a clause or a translation, other than `[..]`.
    pub fn has_user_code(&self) -> bool {
        let (source, target) = (&self.source, &self.target);
        let subscripts = [&source.index, &source.lane, &target.index, &target.lane];
        subscripts.into_iter().flatten().any(|subscript| subscript.expr().is_some())
            || !self.clauses.is_empty()
            || self.translation.is_some()
    }

    /// Whether its code may need the model: for the user's code, or to count its targets.
    pub fn reads_model(&self) -> bool {
        self.has_user_code() || self.target.index.is_some()
    }
}

impl Endpoint {
    /// The index of a source that picks one element, and does not name each in turn.
    pub fn fixed_index(&self) -> Option<&Expr> {
        self.index.as_ref().filter(|index| index.variable().is_none())?.expr()
    }

    pub fn is_own(&self) -> bool {
        self.owner == "self"
    }
}

impl Subscript {
    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Self::All => None,
            Self::Expr(expr) => Some(expr),
        }
    }

    /// The name, if the subscript is a lone variable. A capital letter marks a constant.
    pub fn variable(&self) -> Option<&Ident> {
        variable(self.expr()?)
    }
}

/// Which lanes of its source a coupling that names the lane is checked for at build.
pub enum Lanes<'a> {
    /// The lane is only passed on, so none needs checking.
    Any,
    /// Those below the bound of a guard `if lane < bound`.
    Below(&'a Expr),
    /// One for each element of the target.
    OfTarget,
    Unknown,
}

impl Coupling {
    /// The two ends as they are written, for errors at build.
    pub fn text(&self) -> String {
        format!("{} -> {}", spell(self.source.tokens.clone()), spell(self.target.tokens.clone()))
    }

    pub fn lane_variable(&self) -> Option<&Ident> {
        self.source.lane.as_ref()?.variable()
    }

    /// The expressions of the clauses.
    pub fn clause_exprs(&self) -> impl Iterator<Item = &Expr> {
        self.clauses.iter().map(Clause::expr)
    }

    pub fn lanes(&self, lane: &Ident) -> Lanes<'_> {
        let uses =
            |expr: &Expr| crate::runtime::contains(quote::ToTokens::to_token_stream(expr), lane);
        let is_lane = |subscript: &Option<Subscript>| {
            subscript.as_ref().and_then(Subscript::variable) == Some(lane)
        };
        let subscript_uses = |subscript: &Option<Subscript>| {
            subscript.as_ref().and_then(Subscript::expr).is_some_and(uses)
        };
        if let Some(Clause::If(guard)) = self.clauses.first()
            && let Some(bound) = upper_bound(guard, lane).filter(|bound| !uses(bound))
        {
            Lanes::Below(bound)
        } else if is_lane(&self.target.index) {
            Lanes::OfTarget
        } else if subscript_uses(&self.target.index)
            || self.clause_exprs().any(uses)
            || (subscript_uses(&self.target.lane) && !is_lane(&self.target.lane))
        {
            Lanes::Unknown
        } else {
            Lanes::Any
        }
    }
}

/// `bound`, if the guard is `lane < bound`, alone or joined to others by `&&`.
fn upper_bound<'a>(guard: &'a Expr, lane: &Ident) -> Option<&'a Expr> {
    match guard {
        Expr::Binary(binary) => match binary.op {
            syn::BinOp::Lt(_) if variable(&binary.left) == Some(lane) => Some(&binary.right),
            syn::BinOp::And(_) => {
                upper_bound(&binary.left, lane).or_else(|| upper_bound(&binary.right, lane))
            }
            _ => None,
        },
        Expr::Paren(inner) => upper_bound(&inner.expr, lane),
        Expr::Group(inner) => upper_bound(&inner.expr, lane),
        _ => None,
    }
}
